package dev.plinth.httpmw.internal.shed;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.plinth.httpmw.internal.RecycleCheck;
import dev.plinth.httpmw.internal.Sweeper;
import dev.plinth.httpmw.internal.recover.Recovery;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A fixed number of places, and a short queue for them. Safe for any number of threads. */
public final class Places {
  private static final int LEAST_WAITING = 50;

  final int limit;
  final int maxWaiting;
  private final long waitNanos;
  private final Semaphore free;
  private final AtomicInteger waiting = new AtomicInteger();
  private final Sweeper<Place> async =
      new Sweeper<>("plinth-async-permits", Place::releaseIfUnused);

  Places(int limit, Duration wait) {
    this.limit = limit;
    maxWaiting = Math.max(limit, LEAST_WAITING);
    waitNanos = wait.toNanos();
    free = new Semaphore(limit, true);
  }

  /** Null if none is to be had in time. */
  @Nullable Place take(HttpServletResponse response) {
    try {
      return free.tryAcquire(0, NANOSECONDS) || await() ? new Place(response) : null;
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      return null;
    }
  }

  private boolean await() throws InterruptedException {
    try {
      return waiting.incrementAndGet() <= maxWaiting && free.tryAcquire(waitNanos, NANOSECONDS);
    } finally {
      waiting.decrementAndGet();
    }
  }

  int taken() {
    return limit - free.availablePermits();
  }

  /** Given back once, by whichever ending comes first. */
  final class Place implements AsyncListener {
    private final HttpServletResponse response;
    private final AtomicBoolean released = new AtomicBoolean();
    private volatile @Nullable RecycleCheck recycling;

    private Place(HttpServletResponse response) {
      this.response = response;
    }

    void holdUntilComplete(HttpServletRequest request) {
      recycling = new RecycleCheck(request);
      async.add(this);
      try {
        request.getAsyncContext().addListener(this);
      } catch (IllegalStateException over) {
        release();
      }
    }

    void release() {
      if (released.compareAndSet(false, true)) {
        async.remove(this);
        free.release();
      }
    }

    /**
     * The Servlet API has no event for a response that becomes an event stream, nor for a request
     * that the container drops without completing it.
     */
    private void releaseIfUnused() {
      RecycleCheck request = recycling;
      if ((request != null && request.isRecycled()) || Recovery.isEventStream(response)) {
        release();
      }
    }

    @Override
    public void onComplete(AsyncEvent event) {
      release();
    }

    /** The connection is lost, and a container does not always go on to complete such a request. */
    @Override
    public void onError(AsyncEvent event) {
      release();
    }

    @Override
    public void onTimeout(AsyncEvent event) {}

    @Override
    public void onStartAsync(AsyncEvent event) {
      // Going async again drops the listeners.
      event.getAsyncContext().addListener(this);
    }
  }
}
