package dev.plinth.httpmw.internal.ratelimit;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;

/**
 * Counts in this instance. When it is full, it forgets the tenth of its keys that have had the
 * fewest requests in the current window, so the keys that are over the limit go last. Safe for any
 * number of threads.
 *
 * <p>A general cache does not fit here. It only estimates how often a key is used, and lets that
 * estimate fade while other keys arrive, so a flood of new keys would free a blocked one.
 */
public final class MemoryRateStore implements RateStore {
  static final int MAX_KEYS = 100_000;
  private static final int KEYS_AFTER_EVICTION = MAX_KEYS / 10 * 9;
  private static final long MIN_SWEEP_INTERVAL_MILLIS = 10_000;

  private record Candidate(String key, SlidingWindow window, long requests, long latestMillis) {}

  private static final Comparator<Candidate> EVICTION_ORDER =
      Comparator.comparingLong(Candidate::requests).thenComparingLong(Candidate::latestMillis);

  private final int limit;
  private final long windowMillis;
  private final LongSupplier nanoTime;

  // A window is locked to count in it and to remove it, so no request is counted in a removed one.
  // Keys are added and removed only under this store's lock, which is taken before a window's.
  final Map<String, SlidingWindow> windows = new ConcurrentHashMap<>();
  private long sweptMillis;

  public MemoryRateStore(int limit, Duration window, LongSupplier nanoTime) {
    this.limit = limit;
    this.windowMillis = window.toMillis();
    this.nanoTime = nanoTime;
    sweptMillis = nowMillis();
  }

  @Override
  public Verdict admit(String key) {
    SlidingWindow window = windows.get(key);
    if (window != null) {
      synchronized (window) {
        if (windows.get(key) == window) {
          return window.admit(nowMillis());
        }
      }
    }
    return admitNewKey(key);
  }

  /** New keys wait for a sweep, so a flood cannot outrun it. Known keys do not come here. */
  private synchronized Verdict admitNewKey(String key) {
    long sinceSweep = nowMillis() - sweptMillis;
    if (windows.size() >= MAX_KEYS) {
      evictLeastUsed();
    } else if (sinceSweep >= Math.max(windowMillis, MIN_SWEEP_INTERVAL_MILLIS)) {
      removeExpired();
    }
    SlidingWindow window =
        windows.computeIfAbsent(key, absent -> new SlidingWindow(limit, windowMillis));
    synchronized (window) {
      return window.admit(nowMillis());
    }
  }

  private void removeExpired() {
    long now = nowMillis();
    sweptMillis = now;
    windows.forEach(
        (key, window) -> {
          synchronized (window) {
            if (window.requests(now) == 0) {
              windows.remove(key);
            }
          }
        });
  }

  private void evictLeastUsed() {
    removeExpired();
    int excess = windows.size() - KEYS_AFTER_EVICTION;
    if (excess <= 0) {
      return;
    }
    long now = nowMillis();
    List<Candidate> candidates = new ArrayList<>(windows.size());
    windows.forEach(
        (key, window) -> {
          synchronized (window) {
            candidates.add(new Candidate(key, window, window.requests(now), window.latestMillis()));
          }
        });
    candidates.sort(EVICTION_ORDER);
    for (Candidate evicted : candidates.subList(0, excess)) {
      synchronized (evicted.window()) {
        windows.remove(evicted.key());
      }
    }
  }

  private long nowMillis() {
    return NANOSECONDS.toMillis(nanoTime.getAsLong());
  }
}
