package dev.plinth.telemetry.internal.keep;

import java.util.concurrent.atomic.AtomicLong;

/** The memory that the waiting spans of all requests share. Safe for any number of threads. */
final class SharedBytes {
  private final long limit;
  private final AtomicLong used = new AtomicLong();

  SharedBytes(long limit) {
    this.limit = limit;
  }

  /** The last eighth is reserved for failed spans, so that busy requests cannot crowd them out. */
  boolean tryTake(long bytes, boolean forFailedSpan) {
    if (used.addAndGet(bytes) <= (forFailedSpan ? limit : limit - limit / 8)) {
      return true;
    }
    giveBack(bytes);
    return false;
  }

  void giveBack(long bytes) {
    used.addAndGet(-bytes);
  }

  boolean isNearlyFull() {
    return used() > limit - limit / 4;
  }

  long used() {
    return used.get();
  }
}
