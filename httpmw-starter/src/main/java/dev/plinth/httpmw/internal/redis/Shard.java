package dev.plinth.httpmw.internal.redis;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.plinth.internal.threads.Daemons;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The calls to one master, on threads of their own so that a hung one holds up no other. After one
 * failure, callers stop waiting: once a second a call is tried in the background, until one works.
 */
final class Shard {
  static final Duration FIRST_CONNECTION = Duration.ofSeconds(3);
  private static final int THREADS = 32;
  private static final int MAX_WAITING = 4_096;
  private static final Duration BETWEEN_PROBES = Duration.ofSeconds(1);

  private final ExecutorService threads = Daemons.pool("plinth-redis-", THREADS, 30, MAX_WAITING);
  private final Outage outage;
  private final Duration timeout;
  private final Runnable commandCheck;
  private volatile boolean down;
  private @Nullable Future<?> probe;
  private long probedNanos;

  Shard(Outage outage, Duration timeout, Runnable commandCheck) {
    this.commandCheck = commandCheck;
    this.outage = outage;
    this.timeout = timeout;
  }

  /** The result, or null if the master is down. */
  <T> @Nullable T call(Callable<T> command, Duration limit) {
    if (down) {
      probeWith(command);
      return null;
    }
    FutureTask<T> task = new FutureTask<>(command);
    try {
      threads.execute(task);
      return task.get(limit.toNanos(), NANOSECONDS);
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException | RejectedExecutionException failure) {
      failed(failure);
    }
    task.cancel(true);
    return null;
  }

  private synchronized void failed(Exception failure) {
    down = true;
    outage.failed(this, failure);
  }

  /** With a real command, since a Redis that answers PING may still refuse to write. */
  synchronized void probeWith(Callable<?> command) {
    long now = System.nanoTime();
    if (probe != null
        && now - probedNanos < (probe.isDone() ? BETWEEN_PROBES : FIRST_CONNECTION).toNanos()) {
      return;
    }
    if (probe != null) {
      probe.cancel(true);
    }
    probedNanos = now;
    try {
      probe = threads.submit(() -> probe(command, now));
    } catch (RejectedExecutionException busy) {
      probe = CompletableFuture.completedFuture(null);
    }
  }

  private void probe(Callable<?> command, long startNanos) {
    try {
      if (outage.isRefused()) {
        // One call that works proves too little, because it may not need the refused command.
        commandCheck.run();
      }
      if (command.call() != null && System.nanoTime() - startNanos < timeout.toNanos()) {
        recovered();
      }
    } catch (Exception failure) {
      stillFailing(failure);
    }
  }

  private synchronized void stillFailing(Exception failure) {
    if (down) {
      outage.failed(this, failure);
    }
  }

  /** The others are told first, so that no caller finds it working before the log says so. */
  synchronized void recovered() {
    outage.recovered(this);
    down = false;
  }

  void close() {
    threads.shutdownNow();
  }
}
