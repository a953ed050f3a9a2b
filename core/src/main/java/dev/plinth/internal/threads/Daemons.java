package dev.plinth.internal.threads;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor.DiscardPolicy;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes background threads, which never keep the JVM from ending. */
public final class Daemons {
  /** A name that ends in a hyphen gets a number for each thread. */
  public static ThreadFactory named(String name) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      String numbered = name.endsWith("-") ? name + count.incrementAndGet() : name;
      // It inherits no thread locals: it would keep those of the request that happened to start it.
      Thread thread = new Thread(null, task, numbered, 0, false);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** Its threads start on first use, and once it is shut down it ignores new tasks. */
  public static ScheduledExecutorService timer(String name, int threads) {
    var timer = new ScheduledThreadPoolExecutor(threads, named(name), new DiscardPolicy());
    timer.setRemoveOnCancelPolicy(true);
    return timer;
  }

  /** Its threads end when they are idle. */
  public static ThreadPoolExecutor pool(String name, int threads, int idleSeconds, int maxWaiting) {
    var queue = new LinkedBlockingQueue<Runnable>(maxWaiting);
    var pool = new ThreadPoolExecutor(threads, threads, idleSeconds, SECONDS, queue, named(name));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }
}
