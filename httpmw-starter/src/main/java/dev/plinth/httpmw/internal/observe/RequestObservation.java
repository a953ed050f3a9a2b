package dev.plinth.httpmw.internal.observe;

import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.context.internal.RequestNotes;
import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.RecycleCheck;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.internal.conventions.HttpConventions;
import dev.plinth.rbac.internal.Refusal;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletMapping;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.MappingMatch;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.resource.NoResourceFoundException;

/** One request under observation. It ends once, on whichever thread sees the end first. */
final class RequestObservation implements AsyncListener {

  private static final AttributeKey<String> AUTH_FAILURE = stringKey("auth_failure");

  private final RequestStart start;
  final ServerSpan span;
  final RequestNotes notes = new RequestNotes();
  private final ServerExchange exchange;
  private final HttpServletRequest request;
  private final HttpServletResponse response;
  private final ActiveRequests active;

  /** Null if the measurements are the agent's. */
  private final @Nullable ServerMetrics metrics;

  private final LongCounter refusals;
  private final AtomicBoolean ended = new AtomicBoolean();

  private volatile @Nullable String route;

  /** Null until the request has gone async. */
  private volatile @Nullable RecycleCheck recycling;

  /** Whether the request has reached the filter, which will then end this. */
  volatile boolean isInChain;

  RequestObservation(
      RequestStart start,
      ServerSpan span,
      HttpServletRequest request,
      HttpServletResponse response,
      @Nullable ServerMetrics metrics,
      LongCounter refusals,
      ActiveRequests active) {
    this.active = active;
    this.refusals = refusals;
    this.start = start;
    this.span = span;
    this.request = request;
    exchange = ServerExchange.of(request);
    this.response = response;
    this.metrics = metrics;
  }

  /** Told by Spring's observation, which also sees what a filter in front throws. */
  void failed(Throwable failure) {
    if (!isInChain) {
      exchange.failure = failure;
    }
    span.failed(failure);
  }

  /** Keeps the first route that the request is mapped to. */
  void noteRoute(HttpServletRequest request) {
    if (route == null) {
      route = routeOf(request, span.refinedRoute());
    }
  }

  /** The pattern that a request was mapped by, from the root of the server. */
  private static @Nullable String routeOf(HttpServletRequest request, @Nullable String refined) {
    Object first = request.getAttribute(RequestDispatcher.FORWARD_MAPPING);
    var mapping = first instanceof HttpServletMapping own ? own : request.getHttpServletMapping();
    String root = request.getServletContext().getContextPath();
    String servlet = mapping.getPattern();
    boolean byPrefix = mapping.getMappingMatch() == MappingMatch.PATH;
    // A framework that maps many things by one pattern tells the observation which it was.
    Object matched =
        refined != null
            ? refined
            : request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE);
    if (matched instanceof String route) {
      String prefix =
          byPrefix ? root + servlet.substring(0, servlet.length() - "/*".length()) : root;
      return prefix.isEmpty() ? route : prefix + route;
    }
    return byPrefix || mapping.getMappingMatch() == MappingMatch.EXACT ? root + servlet : null;
  }

  /** Leaves the end to the container's async events, or to the check for a dropped request. */
  void endWhenComplete() {
    recycling = new RecycleCheck(request);
    active.watch(this);
    try {
      request.getAsyncContext().addListener(this);
    } catch (IllegalStateException alreadyOver) {
      // Another thread has just ended the async processing, so only the check can end this.
    }
  }

  void end() {
    if (!ended.get()) {
      int status = exchange.status(response);
      Problem problem = exchange.problem;
      // Spring Security sends an anonymous caller to the log-in form in place of the error page.
      int errorStatus =
          problem != null && status >= 300 && status < 400 ? problem.status() : status;
      end(new RequestEnd(status, errorStatus, exchange.abort(), false));
    }
  }

  /** Ends a request that the container has dropped. Returns whether nothing is left to end. */
  boolean endIfRecycled() {
    RecycleCheck check = recycling;
    if (check == null || !check.isRecycled()) {
      return ended.get() && !span.isOpen();
    }
    // The response object may serve another request by now, so it is not read.
    Problem sent = exchange.problem;
    if (exchange.abort() != null) {
      end();
    } else if (exchange.bodyRefused && sent != null) {
      end(new RequestEnd(sent.status(), null, false));
    } else {
      end(new RequestEnd(499, ServerExchange.Abort.CLIENT, false));
    }
    span.endWithoutObservation();
    return true;
  }

  /** Ends a request whose connection the server is about to close. Its handler may still run. */
  void endAtShutdown() {
    if (endIfRecycled()) {
      return;
    }
    int status = HttpServletResponse.SC_SERVICE_UNAVAILABLE;
    try {
      noteRoute(request);
      status = response.isCommitted() ? response.getStatus() : status;
    } catch (RuntimeException recycled) {
      // The request has just ended on its own thread.
    }
    ServerExchange.Abort earlier = exchange.abort();
    RequestEnd how =
        earlier == null
            ? new RequestEnd(status, ServerExchange.Abort.SERVER, true)
            : new RequestEnd(exchange.status(response), earlier, false);
    if (end(how)) {
      span.endWithoutObservation();
    }
  }

  /** Returns false if the request has ended already. */
  private boolean end(RequestEnd how) {
    if (!ended.compareAndSet(false, true)) {
      return false;
    }
    active.remove(this);
    long nanos = System.nanoTime() - start.nanos();
    int status = how.status();
    // Boot maps every path to its static resources, so a 404 from there matched no route.
    boolean unmatched = status == 404 && exchange.failure instanceof NoResourceFoundException;
    String matched = unmatched ? null : route;
    String error = how.errorType(exchange.failure);
    Refusal refusal = exchange.whyRefused();
    Context context = exchange.context.with(Span.fromContext(span.context()));
    try (Scope ignored = context.makeCurrent()) {
      var line =
          new AccessLog(
              start, requireNonNullElse(matched, ""), HttpConventions.millis(nanos), how, exchange);
      notes.end(
          () ->
              new RequestNotes.Ending(
                  Span.fromContext(context),
                  HttpConventions.spanName(start.methodLabel(), matched),
                  error != null,
                  line::add));
      line.write();
    }
    if (exchange.shed) {
      Span.fromContext(span.context()).setAttribute(HttpConventions.SHED, true);
    }
    if (refusal != null) {
      refusals.add(1, Attributes.of(AUTH_FAILURE, refusal.reason.word()));
      Span.fromContext(span.context()).setAttribute(AUTH_FAILURE, refusal.reason.word());
    }
    if (metrics != null) {
      var outcome = new ServerMetrics.Outcome(matched, status, error);
      metrics.ended(start, outcome, nanos / 1e9, span.context());
      Throwable failure = exchange.failure;
      if (error != null && failure != null) {
        span.failed(failure);
      }
      span.requestEnded(start.methodLabel(), outcome);
    }
    return true;
  }

  @Override
  public void onComplete(AsyncEvent event) {
    end();
  }

  @Override
  public void onError(AsyncEvent event) {
    // The container reports an IOException here only for the connection itself. That includes a
    // read which Plinth has ended, and answered in full.
    if (event.getThrowable() instanceof IOException && !exchange.bodyRefused) {
      exchange.aborted(ServerExchange.Abort.CLIENT, response);
    }
  }

  @Override
  public void onTimeout(AsyncEvent event) {}

  @Override
  public void onStartAsync(AsyncEvent event) {
    // Going async again drops the listeners.
    event.getAsyncContext().addListener(this);
  }
}
