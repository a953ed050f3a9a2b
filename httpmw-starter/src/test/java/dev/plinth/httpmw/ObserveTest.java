package dev.plinth.httpmw;

import static io.opentelemetry.api.common.AttributeKey.longKey;
import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.FileAppender;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.metrics.data.HistogramPointData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.trace.data.SpanData;
import jakarta.servlet.ServletContext;
import jakarta.websocket.Endpoint;
import jakarta.websocket.EndpointConfig;
import jakarta.websocket.Session;
import jakarta.websocket.server.ServerContainer;
import jakarta.websocket.server.ServerEndpointConfig;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

class ObserveTest {
  @RegisterExtension
  static final Service service =
      new Service(List.of(Endings.class), "plinth.http.observe.skip-paths=/items/health");

  private static List<HistogramPointData> durations() {
    return service.collect().stream()
        .filter(metric -> metric.getName().equals("http.server.request.duration"))
        .flatMap(metric -> metric.getHistogramData().getPoints().stream())
        .toList();
  }

  private static void assertObservedOnce(int status, String route) {
    assertObservedOnce(status, route, status >= 500 ? "ERROR" : status >= 400 ? "WARN" : "INFO");
  }

  private static void assertObservedOnce(int status, String route, String level) {
    SpanData span = service.span();
    assertThat(span.getName()).isEqualTo(route == null ? "GET" : "GET " + route);
    assertThat(span.getKind()).isEqualTo(SpanKind.SERVER);
    assertThat(span.getAttributes().get(longKey("http.response.status_code"))).isEqualTo(status);
    assertThat(service.accessLine())
        .containsEntry("status", (long) status)
        .containsEntry("route", requireNonNullElse(route, ""))
        .containsEntry("trace_id", span.getTraceId())
        .containsEntry("level", level);
    assertThat(durations())
        .extracting(
            HistogramPointData::getCount,
            point -> point.getAttributes().get(longKey("http.response.status_code")),
            point -> point.getAttributes().get(stringKey("http.route")))
        .containsExactly(tuple(1L, (long) status, route));
    assertThat(service.active()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "/items/7,200,/items/{id}",
    "/nowhere,404,",
    "/throw,500,/throw",
    "/throw/GONE,410,/throw/{code}",
    "/send-error?status=403,403,/send-error",
    "/forward,200,/forward",
    "/callable,200,/callable",
    "/callable/throw,500,/callable/throw",
    "/callable/twice,201,/callable/twice",
    "/future/throw,404,/future/throw",
    "/deferred,202,/deferred",
    "/deferred/timeout,503,/deferred/timeout",
    "/stream,200,/stream",
    "/stream/throw,200,/stream/throw",
    "/committed/throw,200,/committed/throw",
    "/events,200,/events",
    "/servlet/complete,204,/servlet/*",
    "/servlet/timeout,500,/servlet/*",
    "/servlet/throw,500,/servlet/*",
    "/filter/throw,500,"
  })
  void eachRequestIsObservedOnceWithTheStatusThatTheClientSaw(
      String path, int status, String route) {
    Reply reply = service.get(path);
    assertThat(reply.status()).isEqualTo(status);
    if (reply.whole()) {
      assertObservedOnce(status, route);
    } else {
      assertObservedOnce(status, route, "ERROR");
    }
    assertThat(service.accessLine())
        .containsEntry("request_id", reply.header("X-Request-ID"))
        .containsEntry("trace_id", reply.header("X-Trace-Id"));
    assertThat(service.span().getStatus().getStatusCode() == StatusCode.ERROR)
        .isEqualTo(status >= 500 || !reply.whole());
  }

  @ParameterizedTest
  @ValueSource(strings = {"/endless", "/endless/async"})
  void aResponseIsNotBufferedAndAClientThatLeavesItIsNoError(String path) throws IOException {
    try (Socket socket = service.open("GET", path, "")) {
      assertThat(socket.getInputStream().read()).isEqualTo('H');
      service.collect();
      assertThat(service.active()).isEqualTo(1);
      socket.setSoLinger(true, 0);
    }
    Endings.clientGone.release();
    assertObservedOnce(200, path);
    assertThat(service.accessLine()).containsEntry("aborted_by", "client");
    assertThat(service.linesWithStack()).isEmpty();
  }

  @Test
  void aClientThatLeavesItsUploadIsNoError() throws IOException {
    service.open("POST", "/upload", "half", "Content-Length: 99").close();
    assertThat(service.accessLine())
        .containsEntry("aborted_by", "client")
        .containsEntry("level", "WARN");
    assertThat(service.linesWithStack()).isEmpty();
  }

  @Test
  void theLineAndTheSpanDescribeTheRequestWithoutItsSecrets() {
    service.get("/items/7;jsessionid=s3cret?key=s3cret", "User-Agent: probe/1");
    assertThat(service.accessLine())
        .containsEntry("method", "GET")
        .containsEntry("path", "/items/7")
        .containsEntry("client_ip", "127.0.0.1")
        .containsEntry("user_agent", "probe/1")
        .containsKey("latency_ms");
    assertThat(service.span().getAttributes().asMap())
        .containsEntry(stringKey("url.path"), "/items/7")
        .containsEntry(stringKey("url.query"), "key=REDACTED")
        .containsEntry(stringKey("url.scheme"), "http");
  }

  @Test
  void aCallableHasTheRequestsContext() {
    assertThat(service.get("/callable", "X-Request-ID: r-1").body()).isEqualTo("r-1");
  }

  @Test
  void anExcludedPathLeavesNoTrace() {
    assertThat(service.get("/items/health").status()).isEqualTo(200);
    service.get("/items/7");
    assertObservedOnce(200, "/items/{id}");
  }

  @Test
  void aScanOfRandomPathsAndMethodsAddsAFewSeries() throws IOException {
    int requests = Integer.getInteger("scan", 2_000);
    var random = new Random(1);
    for (int sent = 0; sent < requests; sent += 50) {
      var batch = new StringBuilder();
      for (int i = 1; i <= 50; i++) {
        String method =
            random.nextBoolean()
                ? "M" + random.nextInt(1 << 30)
                : List.of("GET", "POST", "DELETE").get(random.nextInt(3));
        batch
            .append(method)
            .append(random.nextBoolean() ? " /items/" : " /")
            .append(random.nextLong())
            .append(" HTTP/1.1\r\nHost: a\r\n")
            .append(i == 50 ? "Connection: close\r\n\r\n" : "\r\n");
      }
      try (var socket = new Socket(InetAddress.getLoopbackAddress(), service.port())) {
        socket.getOutputStream().write(batch.toString().getBytes(UTF_8));
        socket.getInputStream().transferTo(OutputStream.nullOutputStream());
      }
      Service.until(() -> service.spans.getFinishedSpanItems().size() == 50);
      service.spans.reset();
      service.lines.clear();
    }
    List<HistogramPointData> points = durations();
    assertThat(points).hasSizeLessThan(12);
    assertThat(points.stream().mapToLong(HistogramPointData::getCount).sum()).isEqualTo(requests);
    assertThat(service.active()).isZero();
  }

  @Test
  void classicNamesAContextPathAndNoRecoverFilter() {
    try (Service other =
        Service.run(
            List.of(Endings.class),
            "plinth.http.observe.metric-names=Classic",
            "server.servlet.context-path=/shop",
            "plinth.http.recover.enabled=false")) {
      assertThat(other.get("/shop/throw").header("Content-Type")).isEqualTo("application/json");
      assertThat(other.accessLine()).containsEntry("status", 500L);
      List<MetricData> metrics = other.collect();
      assertThat(metrics)
          .extracting(MetricData::getName)
          .containsExactlyInAnyOrder(
              "http_requests_total", "http_request_duration_seconds", "http_requests_in_flight");
      assertThat(metrics)
          .filteredOn(metric -> metric.getName().equals("http_requests_total"))
          .flatExtracting(metric -> metric.getLongSumData().getPoints())
          .extracting(point -> point.getAttributes().toString())
          .containsExactly("{method=\"GET\", path=\"/shop/throw\", status=\"500\"}");
    }
  }

  public static final class Echo extends Endpoint {
    @Override
    public void onOpen(Session session, EndpointConfig config) {
      session.addMessageHandler(
          String.class,
          text -> {
            var unused = session.getAsyncRemote().sendText(text);
          });
    }
  }

  @Test
  void aWebSocketUpgradePasses() throws Exception {
    ((ServerContainer)
            service.bean(ServletContext.class).getAttribute(ServerContainer.class.getName()))
        .addEndpoint(ServerEndpointConfig.Builder.create(Echo.class, "/socket").build());
    var echoed = new CompletableFuture<String>();
    WebSocket socket =
        HttpClient.newHttpClient()
            .newWebSocketBuilder()
            .buildAsync(
                URI.create("ws://127.0.0.1:" + service.port() + "/socket"),
                new WebSocket.Listener() {
                  @Override
                  public CompletionStage<?> onText(
                      WebSocket from, CharSequence text, boolean last) {
                    echoed.complete(text.toString());
                    return null;
                  }
                })
            .get();
    socket.sendText("hello", true).get();
    assertThat(echoed.get(10, SECONDS)).isEqualTo("hello");
    socket.abort();
    assertObservedOnce(101, null);
  }

  @Test
  void theAccessLineHasItsIdsUnderAPatternThatPrintsNoContext(@TempDir Path folder)
      throws IOException {
    Path file = folder.resolve("app.log");
    var appender = new FileAppender<ILoggingEvent>();
    var encoder = new PatternLayoutEncoder();
    Logger access = (Logger) LoggerFactory.getLogger("dev.plinth.httpmw.access");
    encoder.setContext(access.getLoggerContext());
    encoder.setPattern("%m %kvp{NONE}%n");
    encoder.start();
    appender.setContext(access.getLoggerContext());
    appender.setEncoder(encoder);
    appender.setFile(file.toString());
    appender.start();
    access.addAppender(appender);
    try {
      Reply reply = service.get("/items/1");
      service.span();
      assertThat(Files.readString(file))
          .contains(
              "request_id=" + reply.header("X-Request-ID"),
              "trace_id=" + reply.header("X-Trace-Id"));
    } finally {
      access.detachAppender(appender);
      appender.stop();
    }
  }
}
