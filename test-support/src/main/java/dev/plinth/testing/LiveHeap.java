package dev.plinth.testing;

import java.lang.management.ManagementFactory;

/** Measures the heap that is still in use after a full garbage collection. */
public final class LiveHeap {
  private LiveHeap() {}

  /** Returns how many more bytes are in use after the work than before it. */
  public static long growthDuring(Runnable work) {
    long before = bytes();
    work.run();
    return bytes() - before;
  }

  public static long bytes() {
    // The serial collector leaves some dead objects in place, and compacts fully every fourth time.
    long least = Long.MAX_VALUE;
    for (int i = 0; i < 4; i++) {
      System.gc();
      least = Math.min(least, ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
    }
    return least;
  }
}
