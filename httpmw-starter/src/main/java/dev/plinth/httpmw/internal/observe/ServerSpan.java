package dev.plinth.httpmw.internal.observe;

import dev.plinth.context.internal.RequestKeys;
import dev.plinth.internal.conventions.HttpConventions;
import io.micrometer.common.KeyValue;
import io.micrometer.observation.Observation;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.context.Context;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.server.observation.ServerRequestObservationContext;

/**
 * The span of a request. Spring's observation, if there is one, works out its tags only as it
 * stops, which may be before or after the response ends. So the later of the two ends the span.
 */
final class ServerSpan {
  /** Plinth's own value is typed, or has its secrets taken out. */
  private static final Set<String> OWN_KEYS =
      Set.of(
          HttpConventions.STATUS.getKey(),
          HttpConventions.SERVER_PORT.getKey(),
          "url.path",
          "url.query");

  private static final Pattern PATH_PARAMETERS = Pattern.compile(";[^/]*");
  private static final Pattern SPRINGS_NAME = Pattern.compile("(http( [a-z]+)?|[A-Z]+)( /.*)?");

  private final Context context;
  private final Span span;

  /** False if another tracer has started it, and will end it. */
  private final boolean isOwn;

  private volatile boolean isJoined;
  private int holders = 1;
  private boolean ended;
  private @Nullable ServerRequestObservationContext observed;
  private @Nullable Throwable recorded;

  ServerSpan(Context context, boolean isOwn) {
    this.context = context;
    this.span = Span.fromContext(context);
    this.isOwn = isOwn;
  }

  Context context() {
    return context;
  }

  /** The context for the rest of the chain. */
  Context enter(Context current) {
    // Spring's filter has made a joined span current, and other filters may have added to that.
    String trace = Span.fromContext(current).getSpanContext().getTraceId();
    return isJoined && trace.equals(span.getSpanContext().getTraceId())
        ? current
        : RequestKeys.copy(current, context);
  }

  /** Takes tags and the route from this. With {@code waits}, it will say when it has stopped. */
  synchronized void follow(ServerRequestObservationContext observed, boolean waits) {
    this.observed = observed;
    if (waits) {
      isJoined = true;
      holders++;
    }
  }

  synchronized @Nullable String refinedRoute() {
    return observed == null ? null : observed.getPathPattern();
  }

  @SuppressWarnings("ReferenceEquality") // Spring and the filters each tell of the same one.
  synchronized void failed(Throwable failure) {
    if (isOwn && recorded != failure && span.isRecording()) {
      recorded = failure;
      try {
        span.recordException(failure);
      } catch (RuntimeException | StackOverflowError unreadable) {
        // Its type is in error.type, and the log has a safe copy.
      }
    }
  }

  void requestEnded(String method, ServerMetrics.Outcome outcome) {
    span.setAttribute(HttpConventions.STATUS, (long) outcome.status());
    if (outcome.route() != null) {
      span.updateName(HttpConventions.spanName(method, outcome.route()))
          .setAttribute(ServerMetrics.ROUTE, outcome.route());
    }
    if (outcome.errorType() != null) {
      span.setAttribute(HttpConventions.ERROR_TYPE, outcome.errorType())
          .setStatus(StatusCode.ERROR);
    }
    release();
  }

  void release() {
    synchronized (this) {
      if (--holders != 0 || !isOwn || ended) {
        return;
      }
      ended = true;
      if (observed != null) {
        takeFrom(observed);
      }
    }
    span.end();
  }

  /**
   * Ends the span without waiting for Spring's observation, which will not stop in time. Its tags
   * are left out, because they are still those of the request's start.
   */
  void endWithoutObservation() {
    synchronized (this) {
      if (!isOwn || ended) {
        return;
      }
      ended = true;
    }
    span.end();
  }

  /** Whether the span is Plinth's to end, and has not ended yet. */
  synchronized boolean isOpen() {
    return isOwn && !ended;
  }

  private void takeFrom(Observation.Context observed) {
    for (KeyValue tag : observed.getAllKeyValues()) {
      if (tag.getKey().equals("http.url")) {
        span.setAttribute(tag.getKey(), PATH_PARAMETERS.matcher(tag.getValue()).replaceAll(""));
      } else if (!OWN_KEYS.contains(tag.getKey())) {
        span.setAttribute(tag.getKey(), tag.getValue());
      }
    }
    String name = observed.getContextualName();
    if (name != null && !SPRINGS_NAME.matcher(name).matches()) {
      span.updateName(name);
    }
    Throwable error = observed.getError();
    if (error != null) {
      failed(error);
      span.setStatus(StatusCode.ERROR);
    }
  }
}
