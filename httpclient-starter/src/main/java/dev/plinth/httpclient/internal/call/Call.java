package dev.plinth.httpclient.internal.call;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.plinth.context.internal.DeadlineKey;
import dev.plinth.httpclient.HttpCallException;
import dev.plinth.httpclient.HttpCallException.Reason;
import dev.plinth.httpclient.internal.call.Breaker.Outcome;
import dev.plinth.httpclient.internal.call.ClientTelemetry.RequestReport;
import dev.plinth.httpclient.internal.call.RetryPolicy.RetryAfterDelay;
import dev.plinth.httpclient.internal.tokens.TokenMask;
import dev.plinth.httpclient.internal.tokens.Tokens;
import dev.plinth.httpclient.internal.transport.Exchange;
import dev.plinth.httpclient.internal.transport.Exchange.Head;
import dev.plinth.httpclient.internal.transport.Origin;
import dev.plinth.httpclient.internal.transport.Payload;
import dev.plinth.httpclient.internal.transport.Refused;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * One call: the breaker, around the retries, around the attempts. It ends exactly once, which for a
 * streamed response is when the body does, possibly on another thread.
 */
public final class Call {
  final Client client;
  private final TimeLimit time;
  final ResponseMode mode;
  private final ClientTelemetry.CallReport report;
  private final Failures failures;
  private final AtomicBoolean ended = new AtomicBoolean();
  private final TimeoutJudge timeouts = new TimeoutJudge();
  private final Origin home;
  private final @Nullable Tokens tokens;
  private Route route;
  private @Nullable String token;
  private boolean tokenRenewed;
  private int requests;
  private volatile Breaker.@Nullable Permit permit;
  private int attempts;
  private long attemptEndNanos;

  public Call(
      Client client,
      OutboundRequest outbound,
      @Nullable Object template,
      TimeLimit time,
      ResponseMode mode) {
    this.client = client;
    this.home = outbound.origin();
    route = Route.of(outbound);
    tokens = client.tokensFor(outbound);
    this.time = time;
    this.mode = mode;
    failures = new Failures(client.settings.name(), outbound.method(), Urls.redact(outbound.url()));
    report = client.telemetry.startCall(outbound.method(), failures.url(), template);
  }

  public CallResponse execute() {
    try {
      checkMayGoOn();

      permit = client.breaker.tryAcquire();
      if (permit == null) {
        throw fail(Reason.CIRCUIT_OPEN, null, null);
      }
      return client.retries.run(this::attempt);
    } catch (RetryAfterDelay interruptedWhileWaiting) {
      throw fail(interruption(), null, null);
    } catch (RuntimeException | Error failure) {
      end(Outcome.NEITHER, 0, failure.getClass().getName());
      throw failure;
    }
  }

  private void checkMayGoOn() {
    if (Thread.currentThread().isInterrupted()) {
      throw fail(interruption(), null, null);
    }
    if (time.isOver()) {
      throw fail(timeout(), null, null);
    }
  }

  private CallResponse attempt() {
    checkMayGoOn();
    attempts++;
    timeouts.attempting();
    route = route.again();
    attemptEndNanos = time.attemptEnd();
    CallResponse response;
    do {
      response = send();
    } while (response == null);
    mode.response = response;
    return response;
  }

  /** Sends the current request. Returns null if it is to be followed at once by another. */
  private @Nullable CallResponse send() {
    OutboundRequest outbound = route.request();
    token = route.atHome() ? token() : null;
    var request = report.startRequest(outbound, requests++, route.asWritten());
    Exchange exchange = null;
    Head head = null;
    try {
      RequestBody body = outbound.body();
      // An attempt may go on a closed connection only if that leaves a retry for a real failure.
      boolean repeatable =
          attempts == 1 && body == null && client.retries.mayRepeat(outbound, true, 2);
      timeouts.using(null);
      exchange = client.wire.open(outbound.origin(), attemptEndNanos, repeatable);
      timeouts.using(exchange);
      if (body != null) {
        exchange.onExpiry(() -> giveUpOn(body));
      }
      Map<String, String> context = request.contextHeaders(outbound.origin().equals(home));
      if (client.settings.sendDeadline() && outbound.origin().equals(home)) {
        long left = NANOSECONDS.toMillis(attemptEndNanos - System.nanoTime());
        context.put(DeadlineKey.HEADER, Long.toString(Math.max(0, left)));
      }
      if (token != null) {
        context.put(HttpHeaders.AUTHORIZATION, "Bearer " + token);
      }
      head = exchange.send(outbound.method(), outbound.target(), outbound.headers(), context, body);
      return receive(exchange, head, request);
    } catch (IOException failure) {
      Reason reason = reasonFor(failure);
      request.end(head, Failures.label(reason));
      report.attemptFailed(attempts, head, failure);
      if (!Refused.isForGood(failure)) {
        retryAfterFailure(reason, exchange, head);
      }
      throw fail(reason, head, failure);
    } catch (RuntimeException | Error failure) {
      if (exchange != null) {
        exchange.close();
      }
      request.end(head, failure instanceof RetryAfterDelay ? null : failure.getClass().getName());
      throw failure;
    }
  }

  /** It has the whole call's time, and neither the wait nor a failure is the service's. */
  private @Nullable String token() {
    try {
      timeouts.using(null);
      if (tokens == null) {
        return null;
      }
      long askedNanos = System.nanoTime();
      String given = tokens.get(time.end());
      attemptEndNanos += Math.min(System.nanoTime() - askedNanos, time.end() - attemptEndNanos);
      return given;
    } catch (IOException failure) {
      throw fail(reasonFor(failure), null, failure);
    }
  }

  /**
   * Whether a 401 is to be answered with a new token. A server acts on no request that it refuses
   * so.
   */
  private boolean renewsToken() {
    boolean mayRetry = !tokenRenewed && route.request().canResend();
    boolean renews =
        tokens != null
            && token != null
            && tokens.refused(token, report.endpoint(), tokenRenewed, mayRetry);
    tokenRenewed |= renews;
    return renews;
  }

  /** Nothing can wake a thread stuck in the body's source, but the breaker need not wait. */
  private void giveUpOn(RequestBody body) {
    if (body.isInSource()) {
      end(Outcome.NEITHER, 0, Failures.label(timeout()));
    }
  }

  private @Nullable CallResponse receive(Exchange exchange, Head head, RequestReport request)
      throws IOException {
    int status = head.status();
    OutboundRequest outbound = route.request();
    OutboundRequest next = outbound.follow(status, head.headers().getFirst(HttpHeaders.LOCATION));
    if (next != null && route.redirects() >= client.settings.maxRedirects()) {
      if (route.redirects() > 0) {
        request.end(head, "too_many_redirects");
      }
    } else if (next != null) {
      exchange.close();
      request.end(head, null);
      route = route.follow(next);
      return null;
    }
    if (status == 401 && renewsToken()) {
      exchange.close();
      request.end(head, null);
      return null;
    }
    if (tokens != null && token != null && status != 401 && status < 500) {
      tokens.accepted(token, report.endpoint());
    }
    // A service that was told of the caller's deadline answers 504 when that is about to pass.
    boolean isCallersDoing =
        status == 504
            && time.isCallers
            && client.settings.sendDeadline()
            && !time.outlasts(Duration.ofSeconds(1));
    if (!isCallersDoing) {
      timeouts.answered(status);
    }
    if (client.retries.retries(status)) {
      report.attemptFailed(attempts, head, null);

      if (client.retries.mayRepeat(outbound, true, attempts)) {
        retryIfAllowed(client.retries.askedBy(head));
      }
    }
    CallResponse response = new CallResponse(this, request, exchange, head);
    if (status < 300 && mode.kind == ResponseMode.Kind.STREAM && exchange.bytesLeft() != 0) {
      permit = client.breaker.passProbe(requireNonNull(permit));
      response.watchStream();
      return response;
    }
    if (status < 300) {
      // Read here, a body that is cut or stalls is one more failed attempt.
      response.buffer();
    }
    request.end(head, null);
    Outcome outcome = status >= 500 ? Outcome.FAILURE : Outcome.SUCCESS;

    end(isCallersDoing ? timeouts.outcome() : outcome, status, null);
    return response;
  }

  private void retryAfterFailure(Reason reason, @Nullable Exchange exchange, @Nullable Head head) {
    boolean wasSent = exchange != null && exchange.wasSent();
    if (ended.get()
        || (reason != Reason.NETWORK && reason != Reason.TIMEOUT)
        || !client.retries.mayRepeat(route.request(), wasSent, attempts)) {
      return;
    }
    // Most likely the server closed an idle connection just then, which is no reason to hold back.
    boolean wasStale = exchange != null && exchange.wasReused() && head == null;
    if (reason == Reason.NETWORK && attempts == 1 && wasStale) {
      report.retrying();
      throw new RetryAfterDelay(Duration.ZERO);
    }
    timeouts.attemptFailed(reason);
    retryIfAllowed(null);
  }

  private void retryIfAllowed(@Nullable Duration asked) {
    Duration delay = client.retries.delay(attempts, asked, time);
    if (delay != null) {
      report.retrying();
      throw new RetryAfterDelay(delay);
    }
  }

  Reason reasonFor(IOException failure) {
    if (Thread.currentThread().isInterrupted()) {
      return interruption();
    }
    if (failure instanceof Payload.Unreadable) {
      return Reason.REQUEST_BODY;
    }
    if (failure instanceof Bodies.TooLarge) {
      return Reason.TOO_LARGE;
    }
    if (failure instanceof ZipException) {
      return Reason.UNDECODABLE;
    }
    return failure instanceof SocketTimeoutException ? timeout() : Reason.NETWORK;
  }

  Reason timeout() {
    return time.missedDeadline() ? Reason.DEADLINE : Reason.TIMEOUT;
  }

  private Reason interruption() {
    return time.missedDeadline() ? Reason.DEADLINE : Reason.INTERRUPTED;
  }

  /** Ends the call, unless it has ended, and makes the exception that tells the caller. */
  HttpCallException fail(Reason reason, @Nullable Head head, @Nullable IOException cause) {
    // Earlier attempts, which failed by themselves, still count.
    if (cause != null && !(reason == Reason.DEADLINE && time.isCallers)) {
      timeouts.attemptFailed(reason);
    }
    Outcome outcome =
        switch (reason) {
          case NETWORK ->
              cause instanceof Refused refused && refused.isLocal
                  ? Outcome.NEITHER
                  : Outcome.FAILURE;
          case TIMEOUT, DEADLINE -> timeouts.outcome();
          case STATUS, UNDECODABLE, TOO_LARGE -> Outcome.SUCCESS;
          case CIRCUIT_OPEN, REQUEST_BODY, INTERRUPTED -> Outcome.NEITHER;
        };
    if (reason == Reason.CIRCUIT_OPEN) {
      report.rejected();
    }
    end(outcome, head == null ? 0 : head.status(), Failures.label(reason));
    return exception(reason, head, "", cause);
  }

  HttpCallException exception(
      Reason reason, @Nullable Head head, String body, @Nullable Throwable cause) {
    if (token == null) {
      return failures.of(reason, attempts, head, body, cause);
    }
    TokenMask mask = new TokenMask(token);
    Head masked =
        head == null ? null : new Head(head.status(), head.reason(), mask.headers(head.headers()));
    return failures.of(reason, attempts, masked, mask.text(body), mask.cause(cause));
  }

  void end(Outcome outcome, int status, @Nullable String error) {
    if (ended.compareAndSet(false, true)) {
      report.end(status, attempts, time.elapsedNanos(), error);
      Breaker.Permit held = permit;
      if (held != null) {
        client.breaker.report(held, outcome);
      }
    }
  }
}
