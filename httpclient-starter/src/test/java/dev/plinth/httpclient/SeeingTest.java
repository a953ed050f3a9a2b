package dev.plinth.httpclient;

import static dev.plinth.httpclient.WireServer.ok;
import static dev.plinth.httpclient.WireServer.raw;
import static dev.plinth.httpclient.WireServer.reset;
import static dev.plinth.httpclient.WireServer.status;
import static io.opentelemetry.api.common.AttributeKey.longKey;
import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import dev.plinth.context.internal.RequestState;
import dev.plinth.logz.Logz;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.metrics.data.HistogramPointData;
import io.opentelemetry.sdk.metrics.data.LongPointData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpHeaders;

class SeeingTest extends ClientTestBase {
  private MetricData metric(String name) {
    return metrics.collectAllMetrics().stream()
        .filter(metric -> metric.getName().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void everyAttemptCarriesTheIdsAndHasItsOwnSpan() {
    server.answer(reset(), status(503), ok("done"));
    start("request-id-header=X-Req");
    Span parent =
        context.getBean(OpenTelemetry.class).getTracer("test").spanBuilder("parent").startSpan();
    try (var scope =
        Context.root()
            .with(parent)
            .with(RequestState.current().withIds("r-1", "c-1"))
            .makeCurrent()) {
      client.get().uri("/items/{id}", 7).retrieve().toBodilessEntity();
    }
    List<SpanData> attempts = spans.getFinishedSpanItems();
    assertThat(attempts)
        .allSatisfy(
            span -> {
              assertThat(span.getName()).isEqualTo("GET /items/{id}");
              assertThat(span.getKind()).isEqualTo(SpanKind.CLIENT);
              assertThat(span.getParentSpanContext()).isEqualTo(parent.getSpanContext());
            });
    assertThat(attempts)
        .extracting(
            span -> span.getAttributes().get(longKey("http.request.resend_count")),
            span -> span.getAttributes().get(stringKey("error.type")),
            span -> span.getStatus().getStatusCode())
        .containsExactly(
            tuple(null, "network", StatusCode.ERROR),
            tuple(1L, "503", StatusCode.ERROR),
            tuple(2L, null, StatusCode.UNSET));
    for (int i = 0; i < 3; i++) {
      WireServer.Request request = server.requests.get(i);
      assertThat(request.header("X-Req")).isEqualTo("r-1");
      assertThat(request.header("X-Correlation-Id")).isEqualTo("c-1");
      assertThat(request.header("traceparent")).contains(attempts.get(i).getSpanId());
    }
  }

  @Test
  void sendsNoIdWhenThereIsNone() {
    start();
    get();
    assertThat(server.last().header("X-Request-ID")).isNull();
  }

  @Test
  void logsOneLineForTheCallAndOneForEachFailedAttempt() {
    server.answer(reset(), status(503), ok("done"));
    start();
    get();
    assertThat(linesAt("DEBUG"))
        .extracting("attempt", "status")
        .containsExactly(tuple(1L, 0L), tuple(2L, 503L));
    assertThat(linesAt("INFO"))
        .singleElement()
        .satisfies(
            line ->
                assertThat(line)
                    .containsEntry("method", "GET")
                    .containsEntry("url", server.url() + "/")
                    .containsEntry("status", 200L)
                    .containsKey("latency_ms"));
  }

  @Test
  void theLineOfAFailedCallIsAWarning() {
    server.answer(reset(), status(503), status(404), status(304));
    start("max-attempts=1");
    for (int call = 0; call < 3; call++) {
      failure(this::get);
    }
    get();
    assertThat(lines)
        .filteredOn(line -> line.get("msg").equals("call completed"))
        .extracting("status", "level")
        .containsExactly(
            tuple(0L, "WARN"), tuple(503L, "WARN"), tuple(404L, "WARN"), tuple(304L, "INFO"));
  }

  @Test
  void userInfoAndQueryValuesReachNoLogSpanMetricOrMessage() {
    server.answer(status(302, "Location: /b?sig=s3cret"), reset());
    start("base-url=http://al:s3cret@127.0.0.1:" + server.port());
    HttpCallException failure =
        failure(
            () ->
                client
                    .get()
                    .uri("/a?key=s3cret&s3cret&v={v}#s3cret", "s3cret")
                    .retrieve()
                    .toBodilessEntity());
    assertThat(failure).hasMessageContaining(server.url() + "/a?key=REDACTED&REDACTED&v=REDACTED ");
    assertThat(
            List.of(
                    lines,
                    spans.getFinishedSpanItems(),
                    metrics.collectAllMetrics(),
                    failure.toJson())
                .toString())
        .doesNotContain("s3cret");
  }

  @Test
  void metricsAreLabelledByTemplateAndNeverByPath() {
    start();
    for (int id = 0; id < 20; id++) {
      client.get().uri("/items/{id}", id).retrieve().toBodilessEntity();
      client.get().uri("/pasted/" + id).retrieve().toBodilessEntity();
      client.get().uri(URI.create("/plain/" + id)).retrieve().toBodilessEntity();
    }
    assertThat(metric("http.client.request.duration").getHistogramData().getPoints())
        .extracting(
            point -> point.getAttributes().get(stringKey("url.template")),
            HistogramPointData::getCount)
        .containsExactlyInAnyOrder(
            tuple("/items/{id}", 20L), tuple("/pasted/{id}", 20L), tuple(null, 20L));
  }

  @Test
  void countsRetriesAndShowsTheBreaker() {
    server.answer(status(500));
    start("breaker-threshold=1");
    assertThat(metric("plinth.client.breaker.state").getLongGaugeData().getPoints())
        .extracting(LongPointData::getValue)
        .containsExactly(0L);
    failure(this::get);
    failure(this::get);
    assertThat(metric("plinth.client.breaker.state").getLongGaugeData().getPoints())
        .extracting(LongPointData::getValue)
        .containsExactly(2L);
    assertThat(metric("plinth.client.retries").getLongSumData().getPoints())
        .extracting(LongPointData::getValue)
        .containsExactly(2L);
    assertThat(metric("plinth.client.breaker.rejections").getLongSumData().getPoints())
        .extracting(LongPointData::getValue)
        .containsExactly(1L);
  }

  @Test
  void norDoTheyReachAnExceptionThroughAnEchoOrTheCallersOwnFailure() {
    server.answer(raw("GET /?k=s3cret HTTP/1.1\r\n\r\n"), ok("fine"));
    start("base-url=http://al:s3cret@127.0.0.1:" + server.port(), "max-attempts=1");
    var traces = new StringWriter();
    failure(this::get).printStackTrace(new PrintWriter(traces));
    catchThrowable(
            () ->
                client
                    .get()
                    .exchange(
                        (request, response) -> {
                          throw new IOException("disk full");
                        }))
        .printStackTrace(new PrintWriter(traces));
    assertThat(traces.toString()).contains("not valid HTTP", "disk full").doesNotContain("s3cret");
  }

  @Test
  void springsHeadersAreMaskedInALine() {
    start();
    var headers = new HttpHeaders();
    headers.setBearerAuth("s3cret");
    Logz.of(ResilientClients.class).info("m", "headers", HttpHeaders.readOnlyHttpHeaders(headers));
    assertThat(lines).extracting("headers").containsExactly("{Authorization=***}");
  }
}
