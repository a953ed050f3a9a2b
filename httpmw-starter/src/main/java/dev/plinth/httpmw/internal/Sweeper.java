package dev.plinth.httpmw.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.plinth.internal.threads.Daemons;
import dev.plinth.logz.Logz;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * Checks each item of a set ten times a second, for conditions that the Servlet API has no event
 * for. Its thread ends when the set has been empty for a while, so it needs no closing. Safe for
 * any number of threads.
 */
public final class Sweeper<T> {
  private static final Logz log = Logz.of("dev.plinth.httpmw");
  private static final long INTERVAL_MILLIS = 100;

  private final Set<T> items = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean scheduled = new AtomicBoolean();
  private final ScheduledThreadPoolExecutor timer;
  private final Consumer<T> check;

  public Sweeper(String threadName, Consumer<T> check) {
    this.check = check;
    ThreadFactory daemons = Daemons.named(threadName);
    timer =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread thread = daemons.newThread(task);
              // Tomcat reports a leak for a thread that has inherited a request's class loader.
              thread.setContextClassLoader(Sweeper.class.getClassLoader());
              return thread;
            });
    timer.setKeepAliveTime(5, SECONDS);
    timer.allowCoreThreadTimeOut(true);
  }

  public void add(T item) {
    items.add(item);
    scheduleSweep();
  }

  public void remove(T item) {
    items.remove(item);
  }

  private void scheduleSweep() {
    if (!scheduled.get() && scheduled.compareAndSet(false, true)) {
      var unused = timer.schedule(this::sweep, INTERVAL_MILLIS, MILLISECONDS);
    }
  }

  private void sweep() {
    try {
      items.forEach(this::check);
    } finally {
      // The flag is cleared before the set is read, so an item that is added meanwhile is seen
      // either here or by the thread that adds it.
      scheduled.set(false);
      if (!items.isEmpty()) {
        scheduleSweep();
      }
    }
  }

  private void check(T item) {
    try {
      check.accept(item);
    } catch (RuntimeException failure) {
      // The container may recycle a request in the middle of a check.
      log.debug("a request could not be checked", failure);
    }
  }
}
