package dev.plinth.httpmw.internal.observe;

import static io.opentelemetry.api.common.AttributeKey.stringKey;

import dev.plinth.context.RequestContext;
import dev.plinth.context.internal.RequestIds;
import dev.plinth.context.internal.RequestState;
import dev.plinth.httpmw.internal.ClientAddresses;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.internal.conventions.HttpConventions;
import dev.plinth.internal.conventions.Instruments;
import dev.plinth.internal.conventions.Telemetries;
import dev.plinth.internal.json.Texts;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanBuilder;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanId;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceId;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.http.HttpHeaders;

/** Starts the span and the measurements of a request. */
public final class Observer {
  private static final String SCOPE = "dev.plinth.httpmw";
  private static final AttributeKey<String> PATH = stringKey("url.path");
  private static final AttributeKey<String> QUERY = stringKey("url.query");
  private static final AttributeKey<String> CLIENT_ADDRESS = stringKey("client.address");
  private static final AttributeKey<String> USER_AGENT = stringKey("user_agent.original");
  private static final AttributeKey<String> REQUEST_ID = stringKey("plinth.request.id");
  private static final int MAX_TEXT = 1024;

  private final Tracer tracer;
  private final InboundTrace inbound;
  private final ServerMetrics metrics;
  private final LongCounter refusals;
  private final ClientAddresses addresses;
  private final ActiveRequests active;

  public Observer(
      OpenTelemetry openTelemetry,
      ObserveProperties settings,
      ClientAddresses addresses,
      ActiveRequests active) {
    tracer = openTelemetry.getTracer(SCOPE);
    inbound = new InboundTrace(openTelemetry.getPropagators().getTextMapPropagator());
    Instruments own = new Instruments(openTelemetry.getMeter(SCOPE));
    boolean classic = settings.metricNames() == ObserveProperties.MetricNames.CLASSIC;
    metrics = classic ? new ServerMetrics.Classic(own) : new ServerMetrics.Conventional(own);
    refusals =
        own.counter("plinth.auth.failures", "{request}", "Requests turned away, by the reason.")
            .build();
    this.addresses = addresses;
    this.active = active;
  }

  /** Where a request's span comes from. */
  enum Source {
    PLINTH,
    /** Another tracer has made the current span for Spring's observation. */
    CURRENT,
    /** A predicate has refused the observation. */
    NONE
  }

  RequestObservation start(
      HttpServletRequest request, HttpServletResponse response, Source wanted) {
    String userAgent = request.getHeader(HttpHeaders.USER_AGENT);
    RequestStart start =
        new RequestStart(
            System.nanoTime(),
            request.getMethod(),
            request.isSecure() ? "https" : "http",
            version(request.getProtocol()),
            Texts.fit(RequestPaths.forRecord(request), MAX_TEXT),
            addresses.of(request),
            userAgent == null ? "" : Texts.fit(userAgent, MAX_TEXT));
    // The agent has made the server span before any filter runs, and measures the request too.
    boolean agents = Telemetries.HAS_AGENT && Span.current().getSpanContext().isValid();
    Source source = agents ? Source.CURRENT : wanted;
    Context context = Context.current();
    if (source != Source.CURRENT) {
      context = inbound.extract(context, request);
      context =
          context.with(
              source == Source.NONE ? unsampledSpan() : startSpan(context, start, request));
    }
    if (!agents) {
      metrics.started(start);
    }
    ServerSpan span = new ServerSpan(context, source == Source.PLINTH);
    var observation =
        new RequestObservation(
            start, span, request, response, agents ? null : metrics, refusals, active);
    active.add(observation);
    return observation;
  }

  /** Ties the span and the request id together, once both are there. */
  static void link(Span span, HttpServletResponse response) {
    if (span.getSpanContext().isValid()) {
      response.setHeader(RequestIds.TRACE_ID_HEADER, span.getSpanContext().getTraceId());
    }
    RequestContext.requestId().ifPresent(id -> span.setAttribute(REQUEST_ID, id));
  }

  /** A parent under which a parent-based sampler records nothing, here or downstream. */
  static Span unsampledSpan() {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    String trace = TraceId.fromLongs(random.nextLong(), random.nextLong() | 1);
    String span = SpanId.fromLong(random.nextLong() | 1);
    return Span.wrap(
        SpanContext.create(trace, span, TraceFlags.getDefault(), TraceState.getDefault()));
  }

  private Span startSpan(Context parent, RequestStart start, HttpServletRequest request) {
    String method = start.methodLabel();
    SpanBuilder span =
        tracer
            .spanBuilder(HttpConventions.spanName(method, null))
            .setParent(parent)
            .setSpanKind(SpanKind.SERVER)
            .setAttribute(HttpConventions.METHOD, method)
            .setAttribute(PATH, start.path())
            .setAttribute(ServerMetrics.SCHEME, start.scheme())
            .setAttribute(ServerMetrics.VERSION, start.version())
            .setAttribute(HttpConventions.SERVER_ADDRESS, request.getServerName())
            .setAttribute(HttpConventions.SERVER_PORT, (long) request.getServerPort())
            .setAttribute(CLIENT_ADDRESS, start.clientAddress());
    if (!method.equals(start.method())) {
      span.setAttribute(HttpConventions.ORIGINAL_METHOD, Texts.fit(start.method(), MAX_TEXT));
    }
    if (request.getQueryString() != null) {
      span.setAttribute(
          QUERY, Texts.fit(HttpConventions.redactQuery(request.getQueryString()), MAX_TEXT));
    }
    if (!start.userAgent().isEmpty()) {
      span.setAttribute(USER_AGENT, start.userAgent());
    }
    String requestId = RequestState.of(parent).requestId();
    return (requestId == null ? span : span.setAttribute(REQUEST_ID, requestId)).startSpan();
  }

  private static String version(String protocol) {
    return switch (protocol) {
      case "HTTP/1.0" -> "1.0";
      case "HTTP/2", "HTTP/2.0" -> "2";
      case "HTTP/3", "HTTP/3.0" -> "3";
      default -> "1.1";
    };
  }
}
