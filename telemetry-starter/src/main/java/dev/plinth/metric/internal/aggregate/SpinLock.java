package dev.plinth.metric.internal.aggregate;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * A lock for a few stores: one atomic step, where a monitor takes two. It is not reentrant. It is
 * extended, rather than held, to save an object per series.
 */
@SuppressWarnings("serial")
class SpinLock extends AtomicInteger {
  /**
   * About a microsecond. A waiter that looked sooner would pull the cache line from the holder at
   * each turn.
   */
  private static final int MIN_SPINS = 64;

  private static final int MAX_SPINS = 256;

  final void lock() {
    if (!compareAndSet(0, 1)) {
      contend();
    }
  }

  final void unlock() {
    lazySet(0);
  }

  @SuppressWarnings("ThreadPriorityCheck") // The holder may have lost its processor to this thread.
  private void contend() {
    for (int spins = MIN_SPINS;
        get() != 0 || !compareAndSet(0, 1);
        spins = Math.min(2 * spins, MAX_SPINS)) {
      if (spins == MAX_SPINS) {
        Thread.yield();
      }
      for (int i = 0; i < spins; i++) {
        Thread.onSpinWait();
      }
    }
  }
}
