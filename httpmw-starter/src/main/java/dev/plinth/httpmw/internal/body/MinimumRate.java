package dev.plinth.httpmw.internal.body;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.plinth.httpmw.internal.Problem;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The slowest that a request body may arrive. A sender starts with the grace period as its credit.
 * Waiting for the sender uses credit up, and each byte earns some back.
 */
public record MinimumRate(long bytesPerSecond, Duration grace) {
  /** Without a cap, one fast megabyte would buy an hour of sending next to nothing. */
  private static final int MAX_CREDIT_IN_GRACE_PERIODS = 4;

  /** Returns the limit for one request. */
  public ReadLimit newLimit() {
    return new ReadLimit() {
      private long creditNanos = grace.toNanos();

      @Override
      public @Nullable Problem check() {
        return creditNanos >= 0
            ? null
            : Problem.of(
                408,
                "The request body arrived more slowly than the minimum of "
                    + bytesPerSecond
                    + " bytes a second.");
      }

      @Override
      public void onProgress(int bytes, long waitedNanos) {
        long earned = SECONDS.toNanos(bytes) / bytesPerSecond;
        creditNanos =
            Math.min(
                creditNanos - waitedNanos + earned, MAX_CREDIT_IN_GRACE_PERIODS * grace.toNanos());
      }
    };
  }
}
