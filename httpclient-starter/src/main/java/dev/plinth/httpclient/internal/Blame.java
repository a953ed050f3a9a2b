package dev.plinth.httpclient.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.plinth.httpclient.HttpCallException.Reason;
import dev.plinth.httpclient.internal.Breaker.Outcome;
import dev.plinth.httpclient.internal.transport.Exchange;
import org.jspecify.annotations.Nullable;

/**
 * Whether a call that ran out of time says anything about the service. It does not if the time went
 * in the client's own pool, or if the caller had little to give.
 */
final class Blame {
  private static final long LONG_SILENCE = SECONDS.toNanos(1);

  private long askedNanos;
  private long queuedNanos;
  private @Nullable Exchange exchange;
  private boolean failed;

  /** Notes that an attempt begins. */
  void attempting() {
    queuedNanos = 0;
    askedNanos = System.nanoTime();
  }

  /** Notes the exchange that a request of this attempt has got; null while it waits for one. */
  void using(@Nullable Exchange exchange) {
    this.exchange = exchange;
    queuedNanos += exchange == null ? 0 : exchange.queuedNanos();
  }

  /** Notes the status of a response. Any below 500 makes up for the attempts before it. */
  void answered(int status) {
    failed = status >= 500;
  }

  /** Notes how an attempt failed. */
  void attemptFailed(Reason reason) {
    failed |= isServices(reason);
  }

  /** What the breaker is told of a call whose time is over: a failure if any attempt was one. */
  Outcome outcome() {
    return failed ? Outcome.FAILURE : Outcome.NEITHER;
  }

  private boolean isServices(Reason reason) {
    if (exchange == null) {
      return false;
    }
    long silent = exchange.silentNanos();
    boolean hadItsTime = queuedNanos < (System.nanoTime() - askedNanos) / 10;
    return switch (reason) {
      case NETWORK -> true;
      case DEADLINE -> silent >= LONG_SILENCE;
      case TIMEOUT -> hadItsTime || silent >= Math.max(LONG_SILENCE, queuedNanos);
      default -> false;
    };
  }
}
