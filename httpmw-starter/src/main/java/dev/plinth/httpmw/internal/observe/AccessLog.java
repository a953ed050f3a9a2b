package dev.plinth.httpmw.internal.observe;

import dev.plinth.context.internal.RequestState;
import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.httpmw.internal.recover.Problems;
import dev.plinth.logz.Logz;
import dev.plinth.rbac.internal.Refusal;
import dev.plinth.xerrors.ErrorCode;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.context.Context;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The access line of one request. It must be written in the request's context. */
final class AccessLog {
  private static final Logz log = Logz.of("dev.plinth.httpmw.access");
  private static final String MESSAGE = "request completed";

  private final List<Object> fields = new ArrayList<>(24);
  private final ServerExchange exchange;
  private final RequestEnd end;

  AccessLog(
      RequestStart start, String route, double millis, RequestEnd end, ServerExchange exchange) {
    this.exchange = exchange;
    this.end = end;
    addError();
    add("method", start.method());
    add("path", start.path());
    add("route", route);
    add("status", end.status());
    add("latency_ms", millis);
    add("client_ip", start.clientAddress());
    add("user_agent", start.userAgent());
  }

  /** Adds a field, unless its value is null. */
  void add(String key, @Nullable Object value) {
    if (value != null) {
      fields.add(key);
      fields.add(value);
    }
  }

  private void addError() {
    Problem problem = exchange.problem;
    if (end.atShutdown()) {
      add("detail", "The service shut down before the request was complete.");
    } else if (problem != null) {
      add("error_code", problem.code().name());
      add("detail", problem.detail());
    }
    Throwable failure = exchange.failure;
    if (end.status() == 400 && failure != null) {
      List<String> names = Problems.invalidFields(failure);
      add("invalid_fields", names.isEmpty() ? null : String.join(",", names));
    }
    Refusal refusal = exchange.whyRefused();
    if (refusal != null) {
      add("auth_failure", refusal.reason.word());
      if (refusal.code() == ErrorCode.PERMISSION_DENIED && !refusal.expected.isEmpty()) {
        add("lacking", refusal.expected);
      }
    }
    ServerExchange.Abort abort = end.abort();
    if (abort != null
        && (abort == ServerExchange.Abort.CLIENT || end.status() < 500 || end.atShutdown())) {
      add("aborted_by", abort.name().toLowerCase(Locale.ROOT));
    }
  }

  void write() {
    // An application's own pattern may print nothing of the context. Plinth's formats and Boot's
    // structured ones do, and they leave out a field that repeats it.
    Context context = Context.current();
    SpanContext span = Span.fromContext(context).getSpanContext();
    add("request_id", RequestState.of(context).requestId());
    add("trace_id", span.isValid() ? span.getTraceId() : null);
    Object[] all = fields.toArray();
    if (exchange.shed) {
      // A line for each would add to the overload.
      log.debug(MESSAGE, all);
    } else if (end.isFailure()) {
      log.error(MESSAGE, all);
    } else if (end.status() >= 400) {
      log.warn(MESSAGE, all);
    } else {
      log.info(MESSAGE, all);
    }
  }
}
