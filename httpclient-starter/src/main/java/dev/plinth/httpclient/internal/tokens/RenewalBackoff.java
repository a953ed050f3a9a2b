package dev.plinth.httpclient.internal.tokens;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a 401 is worth a new token, since providers limit how many they issue. Not
 * thread-safe.
 *
 * <p>If the service refuses the new token too, renewals pause, and each pause is twice as long as
 * the one before. A token that the service has accepted and now refuses has probably been revoked,
 * and is replaced even during a pause. An endpoint where that did not help loses this exception:
 * otherwise a service that answers 401 at only some endpoints would cost a token for each call.
 *
 * <p>Each renewal seems to help with a service that refuses only some requests, as when one of its
 * instances is misconfigured. So after a few revocations, a token is kept for at least a minute.
 */
final class RenewalBackoff {
  private static final Duration FIRST_PAUSE = Duration.ofSeconds(5);
  private static final Duration MAX_PAUSE = Duration.ofMinutes(15);

  private static final int MAX_QUICK_REVOCATIONS = 5;
  private static final Duration MIN_TOKEN_AGE = Duration.ofMinutes(1);

  /** A renewal that a 401 from this endpoint has caused. */
  private record Renewal(String endpoint, boolean isDuringPause) {}

  private final LongSupplier nanoClock;
  private final Consumer<Duration> onPause;

  /** It is bounded, because a client's URL templates are. */
  private final Set<String> endpointsThatWait = new HashSet<>();

  private Duration nextPause = FIRST_PAUSE;
  private long pauseEndNanos;

  /** Spaces the renewals for calls that cannot try again, such as uploads from a stream. */
  private long nextUntestedRenewalNanos;

  /** The renewal for which a token is being fetched. */
  private @Nullable Renewal requested;

  /** The renewal that brought the current token; null if no 401 caused it. */
  private @Nullable Renewal cause;

  /** The endpoint of that renewal, until it is known whether the new token has helped there. */
  private @Nullable String unconfirmed;

  private long replacedNanos;
  private int revocations;
  private boolean wasAccepted;
  private boolean wasRefused;

  RenewalBackoff(LongSupplier nanoClock, Consumer<Duration> onPause) {
    this.nanoClock = nanoClock;
    this.onPause = onPause;
    pauseEndNanos = nanoClock.getAsLong();
    nextUntestedRenewalNanos = pauseEndNanos;
  }

  /** Notes that a new token has become the current one. */
  void tokenReplaced() {
    if (wasAccepted && !wasRefused) {
      // The old token served its whole life, so whatever was wrong has been put right.
      nextPause = FIRST_PAUSE;
      endpointsThatWait.clear();
      revocations = 0;
    } else if (wasAccepted && requested != null) {
      revocations = Math.min(MAX_QUICK_REVOCATIONS, revocations + 1);
    }
    replacedNanos = nanoClock.getAsLong();
    cause = requested;
    unconfirmed = cause == null ? null : cause.endpoint;
    requested = null;
    wasAccepted = false;
    wasRefused = false;
  }

  /** Notes that the endpoint has accepted the current token. */
  void accepted(String endpoint) {
    wasAccepted = true;
    if (endpoint.equals(unconfirmed)) {
      unconfirmed = null;
    }
  }

  /**
   * Notes that the endpoint has refused the current token, and returns whether to replace it.
   *
   * @param isSecondTry whether the same call has had another token refused already
   * @param mayRetry whether the call can try again, and so show at once whether a new token helps
   */
  boolean refused(String endpoint, boolean isSecondTry, boolean mayRetry) {
    long now = nanoClock.getAsLong();
    boolean isPaused = now - pauseEndNanos < 0;
    boolean isWorthATry = wasAccepted && mayRetry && !endpoint.equals(unconfirmed);
    wasRefused = true;
    if (isSecondTry || (unconfirmed != null && !isWorthATry)) {
      if (cause != null && cause.isDuringPause) {
        endpointsThatWait.add(isSecondTry ? endpoint : cause.endpoint);
      }
      if (!isPaused) {
        pause(now);
      }
      unconfirmed = null;
      return false;
    }
    if (isTokenTooNewToReplace()) {
      return false;
    }
    boolean mayBeRevoked = wasAccepted && !endpointsThatWait.contains(endpoint);
    if ((isPaused && !mayBeRevoked) || (!mayRetry && now - nextUntestedRenewalNanos < 0)) {
      return false;
    }
    if (!mayRetry) {
      nextUntestedRenewalNanos = now + FIRST_PAUSE.toNanos();
    }
    unconfirmed = null;
    requested = new Renewal(endpoint, isPaused);
    return true;
  }

  /** Whether an accepted token is being kept only because too many were replaced before it. */
  boolean isTokenTooNewToReplace() {
    return wasAccepted
        && revocations == MAX_QUICK_REVOCATIONS
        && nanoClock.getAsLong() - replacedNanos < MIN_TOKEN_AGE.toNanos();
  }

  private void pause(long now) {
    pauseEndNanos = now + nextPause.toNanos();
    onPause.accept(nextPause);
    Duration doubled = nextPause.multipliedBy(2);
    nextPause = doubled.compareTo(MAX_PAUSE) < 0 ? doubled : MAX_PAUSE;
  }
}
