package dev.plinth.httpclient.internal.call;

import static dev.plinth.internal.conventions.HttpConventions.ERROR_TYPE;
import static dev.plinth.internal.conventions.HttpConventions.METHOD;
import static dev.plinth.internal.conventions.HttpConventions.ORIGINAL_METHOD;
import static dev.plinth.internal.conventions.HttpConventions.OTHER_METHOD;
import static dev.plinth.internal.conventions.HttpConventions.SERVER_ADDRESS;
import static dev.plinth.internal.conventions.HttpConventions.SERVER_PORT;
import static dev.plinth.internal.conventions.HttpConventions.STATUS;
import static dev.plinth.internal.conventions.HttpConventions.method;
import static dev.plinth.internal.conventions.HttpConventions.millis;
import static dev.plinth.internal.conventions.HttpConventions.spanName;
import static io.opentelemetry.api.common.AttributeKey.longKey;
import static io.opentelemetry.api.common.AttributeKey.stringKey;

import dev.plinth.context.internal.RequestIds;
import dev.plinth.context.internal.RequestState;
import dev.plinth.httpclient.ResilientClients;
import dev.plinth.httpclient.internal.settings.ClientSettings;
import dev.plinth.httpclient.internal.transport.Exchange.Head;
import dev.plinth.httpclient.internal.transport.Origin;
import dev.plinth.internal.conventions.Instruments;
import dev.plinth.internal.conventions.LabelCache;
import dev.plinth.logz.Logz;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.baggage.Baggage;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.ObservableLongGauge;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapPropagator;
import java.io.IOException;
import java.net.URL;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The spans, metrics, log lines and context headers of one client. */
final class ClientTelemetry {
  private static final String SCOPE = "dev.plinth.httpclient";
  private static final Logz log = Logz.of(ResilientClients.class);
  private static final AttributeKey<String> CLIENT = stringKey("plinth.client.name");
  private static final AttributeKey<String> URL = stringKey("url.full");
  private static final AttributeKey<String> TEMPLATE = stringKey("url.template");
  private static final AttributeKey<Long> RESEND_COUNT = longKey("http.request.resend_count");

  private final ClientSettings settings;
  private final UriTemplates templates = new UriTemplates();
  private final LabelCache<Labels> labels = new LabelCache<>(this::attributes);
  private final Attributes named;
  private final Tracer tracer;
  private final TextMapPropagator propagator;
  private final DoubleHistogram duration;
  private final LongCounter retries;
  private final LongCounter rejections;
  private final ObservableLongGauge breakerState;

  ClientTelemetry(ClientSettings settings, OpenTelemetry openTelemetry, LongSupplier breakerLevel) {
    this.settings = settings;
    named = Attributes.of(CLIENT, settings.name());
    tracer = openTelemetry.getTracer(SCOPE);
    propagator = openTelemetry.getPropagators().getTextMapPropagator();
    Instruments own = new Instruments(openTelemetry.getMeter(SCOPE));
    duration = own.duration("http.client.request.duration", "How long each outbound request took.");
    retries =
        own.counter("plinth.client.retries", "{retry}", "Attempts after the first of a call.")
            .build();
    String notSent = "Calls not sent because the circuit was open.";
    rejections = own.counter("plinth.client.breaker.rejections", "{call}", notSent).build();
    var state = own.meter().gaugeBuilder("plinth.client.breaker.state").ofLongs();
    state.setDescription("0 closed, 1 half open, 2 open.");
    breakerState = state.buildWithCallback(gauge -> gauge.record(breakerLevel.getAsLong(), named));
  }

  CallReport startCall(String method, String url, @Nullable Object template) {
    return new CallReport(method, url, templates.label(template));
  }

  void close() {
    breakerState.close();
  }

  private record Target(String method, Origin origin, @Nullable String template) {}

  /** A {@code status} of 0 is none. */
  private record Labels(Target target, int status, @Nullable String error) {}

  @SuppressWarnings("NullAway") // A builder leaves out what is null.
  private Attributes attributes(Labels labels) {
    Target target = labels.target();
    AttributesBuilder all = named.toBuilder().put(METHOD, target.method());
    all.put(SERVER_ADDRESS, target.origin().host()).put(SERVER_PORT, target.origin().port());
    all.put(TEMPLATE, target.template()).put(ERROR_TYPE, labels.error());
    return (labels.status() == 0 ? all : all.put(STATUS, labels.status())).build();
  }

  /** What is told of one call. */
  final class CallReport {
    private final Context context = Context.current();
    private final String method;
    private final String url;
    private final @Nullable String template;

    private CallReport(String method, String url, @Nullable String template) {
      this.method = method;
      this.url = url;
      this.template = template;
    }

    /** A request that a redirect led to is not {@code asWritten}, and has no template. */
    RequestReport startRequest(OutboundRequest outbound, int resendCount, boolean asWritten) {
      String shown = asWritten ? url : Urls.redact(outbound.url());
      return new RequestReport(context, outbound, shown, asWritten ? template : null, resendCount);
    }

    void attemptFailed(int attempt, @Nullable Head head, @Nullable IOException failure) {
      String cause = failure == null ? "status" : failure.toString();
      log.with("client", settings.name(), "method", method, "url", url, "attempt", attempt)
          .debug("attempt failed", "status", head == null ? 0 : head.status(), "cause", cause);
    }

    /** The method and the URL template. A client has a bounded number of these. */
    String endpoint() {
      return method(method) + " " + template;
    }

    void retrying() {
      AttributesBuilder labels = named.toBuilder().put(METHOD, method(method));
      retries.add(1, (template == null ? labels : labels.put(TEMPLATE, template)).build());
    }

    void rejected() {
      rejections.add(1, named);
    }

    void end(int status, int attempts, long nanos, @Nullable String error) {
      Logz line = error == null ? log : log.with("reason", error);
      Object[] fields = {
        "client",
        settings.name(),
        "method",
        method,
        "url",
        url,
        "status",
        status,
        "latency_ms",
        millis(nanos),
        "attempts",
        attempts
      };
      line = Context.current() == context ? line : line.withContext(context);
      if (error != null || status >= 400) {
        line.warn("call completed", fields);
      } else {
        line.info("call completed", fields);
      }
    }
  }

  /** The span and duration of one request on the wire. */
  final class RequestReport {
    private final long startNanos = System.nanoTime();
    private final AtomicBoolean ended = new AtomicBoolean();
    private final OutboundRequest outbound;
    private final Target target;
    private final Span span;
    private final Context context;

    private RequestReport(
        Context parent,
        OutboundRequest outbound,
        String url,
        @Nullable String template,
        int resendCount) {
      this.outbound = outbound;
      String method = method(outbound.method());
      target = new Target(method, outbound.origin(), template);
      SpanBuilder builder = tracer.spanBuilder(spanName(method, template));
      builder.setParent(parent).setSpanKind(SpanKind.CLIENT);
      builder.setAllAttributes(labels.of(new Labels(target, 0, null))).setAttribute(URL, url);
      if (resendCount > 0) {
        builder.setAttribute(RESEND_COUNT, (long) resendCount);
      }
      if (method.equals(OTHER_METHOD)) {
        builder.setAttribute(ORIGINAL_METHOD, outbound.method());
      }
      span = builder.startSpan();
      context = parent.with(span);
    }

    /** The trace headers, and the ids that the caller has not given. */
    Map<String, String> contextHeaders(boolean withBaggage) {
      Map<String, String> headers = new LinkedHashMap<>();
      RequestState state = RequestState.of(context);
      addId(headers, settings.requestIdHeader(), state.requestId());
      addId(headers, RequestIds.CORRELATION_ID_HEADER, state.correlationId());
      Context sent = withBaggage ? context : context.with(Baggage.empty());
      propagator.inject(sent, headers, (carrier, name, value) -> headers.put(name, value));
      return headers;
    }

    private void addId(Map<String, String> headers, String name, @Nullable String id) {
      String clean = RequestIds.clean(id);
      if (clean != null && outbound.headers().getFirst(name) == null) {
        headers.putIfAbsent(name, clean);
      }
    }

    /** Only the first call counts. */
    void end(@Nullable Head head, @Nullable String failure) {
      if (!ended.compareAndSet(false, true)) {
        return;
      }
      int status = head == null ? 0 : head.status();
      if (status != 0) {
        span.setAttribute(STATUS, (long) status);
      }
      String error = failure == null && status >= 400 ? Integer.toString(status) : failure;
      if (error != null) {
        span.setAttribute(ERROR_TYPE, error).setStatus(StatusCode.ERROR);
      }
      span.end();
      double seconds = (System.nanoTime() - startNanos) / 1e9;
      duration.record(seconds, labels.of(new Labels(target, status, error)), context);
    }
  }
}
