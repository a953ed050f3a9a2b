package dev.plinth.httpclient.internal.tokens;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.plinth.httpclient.ResilientClients;
import dev.plinth.httpclient.internal.settings.ClientSettings;
import dev.plinth.httpclient.internal.transport.Refused;
import dev.plinth.httpclient.internal.transport.Threads;
import dev.plinth.httpclient.internal.transport.Wire;
import dev.plinth.logz.Logz;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * One token for all of a client's calls. It is fetched on another thread, so that a caller who
 * gives up takes nothing from the rest, and renewed there while the old one still serves.
 */
public final class ClientCredentials implements Tokens {
  private static final Logz log = Logz.of(ResilientClients.class);
  private static final long SECOND = SECONDS.toNanos(1);

  /** Both times are by {@link System#nanoTime}. */
  private record Held(String token, long renewNanos, long endNanos) {
    @Override
    public String toString() {
      return "Held";
    }
  }

  private final String client;
  private final TokenEndpoint endpoint;
  private final Threads threads;
  private @Nullable Held held;

  /** Whether the held token has had a 401. It still serves if no other can be had. */
  private boolean isRefused;

  private @Nullable Future<String> fetch;
  private String problem = "";
  private int failures;
  private long nextFetchNanos = System.nanoTime();
  private final RenewalBackoff backoff = new RenewalBackoff(System::nanoTime, this::warnOfPause);

  public ClientCredentials(ClientSettings settings, Wire wire, Threads threads) {
    client = settings.name();
    endpoint = new TokenEndpoint(requireNonNull(settings.oauth2()), wire, settings.timeout());
    this.threads = threads;
  }

  @Override
  public String get(long endNanos) throws IOException {
    Future<String> awaited;
    synchronized (this) {
      long now = System.nanoTime();
      if (fetch == null
          && now - nextFetchNanos >= 0
          && (held == null || isRefused || now - held.renewNanos >= 0)) {
        fetch = threads.submit(this::fetch);
      }
      if (held != null && now - held.endNanos < 0 && (!isRefused || failures > 0)) {
        return held.token;
      }
      if (fetch == null) {
        throw new Refused(problem, true);
      }
      awaited = fetch;
    }
    return Threads.await(awaited, endNanos, "waiting for a token from " + endpoint);
  }

  private String fetch() throws Refused {
    long start = System.nanoTime();
    try {
      TokenEndpoint.Token token = endpoint.fetch();
      long life = token.lifetime().toNanos();
      return succeed(
          new Held(
              token.value(),
              start + life - Math.min(60 * SECOND, life / 3),
              start + life - Math.min(5 * SECOND, life / 10)));
    } catch (IOException | RuntimeException failure) {
      long askedSeconds = failure instanceof TokenEndpoint.Rejected answer ? answer.waitSeconds : 0;
      throw fail(
          requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName()),
          askedSeconds);
    } catch (Error failure) {
      // Nothing else would hear of it, and calls would wait on this fetch for ever after.
      Refused refusal = fail(failure.toString(), 0);
      log.error("the fetch of a token ended in an error", failure, "client", client);
      throw refusal;
    }
  }

  private synchronized String succeed(Held token) {
    held = token;
    backoff.tokenReplaced();
    isRefused = false;
    fetch = null;
    failures = 0;
    return token.token;
  }

  private synchronized Refused fail(String cause, long askedSeconds) {
    fetch = null;
    problem = "no token could be had from " + endpoint + ": " + cause;
    nextFetchNanos =
        System.nanoTime()
            + SECOND * Math.max(1 << Math.min(3, failures), Math.min(60, askedSeconds));
    if (failures++ == 0) {
      log.warn(problem, "client", client);
    }
    return new Refused(problem, true);
  }

  @Override
  public synchronized void accepted(String token, String endpoint) {
    if (isHeld(token)) {
      backoff.accepted(endpoint);
    }
  }

  @Override
  public synchronized boolean refused(
      String token, String endpoint, boolean wasNew, boolean mayRetry) {
    if (!isHeld(token)) {
      return mayRetry;
    }
    boolean renews = backoff.refused(endpoint, wasNew, mayRetry);
    isRefused |= renews;
    // The same token may well be accepted at the second try, by another instance of the service.
    return mayRetry && (renews ? failures == 0 : backoff.isTokenTooNewToReplace());
  }

  private boolean isHeld(String token) {
    return held != null && held.token.equals(token);
  }

  private void warnOfPause(Duration pause) {
    log.warn(
        "the service refused a new token too, so renewals pause; check the client's scopes and audience",
        "client",
        client,
        "pause_s",
        pause.toSeconds());
  }
}
