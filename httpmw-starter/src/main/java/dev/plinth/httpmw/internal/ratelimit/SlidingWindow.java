package dev.plinth.httpmw.internal.ratelimit;

import java.util.Arrays;

/** The recent requests of one key, in memory. It is not safe for threads: its caller locks it. */
final class SlidingWindow {
  private final int limit;
  private final long windowMillis;

  /** Times and counts of admitted requests in turn, oldest first. */
  private long[] entries = new long[2];

  private int size;
  private int admitted;

  /** The requests that have been refused since the last one that was admitted. */
  private long refused;

  SlidingWindow(int limit, long windowMillis) {
    this.limit = limit;
    this.windowMillis = windowMillis;
  }

  RateStore.Verdict admit(long nowMillis) {
    expire(nowMillis);
    boolean hasRoom = admitted < limit;
    if (hasRoom) {
      count(nowMillis);
    }
    refused = hasRoom ? 0 : refused + 1;
    return new RateStore.Verdict(hasRoom, limit - admitted, entries[0] + windowMillis - nowMillis);
  }

  /**
   * Returns the admitted requests that still count, plus the refused ones if the key is blocked.
   */
  long requests(long nowMillis) {
    expire(nowMillis);
    return admitted < limit ? admitted : admitted + refused;
  }

  /** Returns the time of the latest admitted request that still counts. */
  long latestMillis() {
    return size == 0 ? Long.MIN_VALUE : entries[size - 2];
  }

  private void expire(long nowMillis) {
    int expired = 0;
    for (; expired < size && entries[expired] + windowMillis <= nowMillis; expired += 2) {
      admitted -= (int) entries[expired + 1];
    }
    if (expired > 0) {
      size -= expired;
      System.arraycopy(entries, expired, entries, 0, size);
    }
  }

  private void count(long nowMillis) {
    long slot = (windowMillis + RateStore.SLOTS - 1) / RateStore.SLOTS;
    if (size == 0 || Math.floorDiv(entries[size - 2], slot) != Math.floorDiv(nowMillis, slot)) {
      entries = size < entries.length ? entries : Arrays.copyOf(entries, size + Math.min(size, 16));
      size += 2;
      entries[size - 1] = 0;
    }
    entries[size - 2] = nowMillis;
    entries[size - 1]++;
    admitted++;
  }
}
