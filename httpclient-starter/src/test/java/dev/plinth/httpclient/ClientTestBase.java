package dev.plinth.httpclient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.plinth.httpclient.autoconfigure.HttpClientAutoConfiguration;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.web.client.RestClient;

/** A Boot context with a client named "svc" that points at a {@link WireServer}. */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class ClientTestBase {
  final WireServer server = new WireServer();
  final InMemorySpanExporter spans = InMemorySpanExporter.create();
  final InMemoryMetricReader metrics = InMemoryMetricReader.create();
  final List<Map<String, Object>> lines = new CopyOnWriteArrayList<>();
  final ExecutorService callers = Executors.newCachedThreadPool();
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  private final Logger logger = (Logger) LoggerFactory.getLogger(ResilientClients.class);
  RestClient client;

  /** Each setting is a key under the client, or a full property if it has a Boot prefix. */
  RestClient start(String... settings) {
    TestPropertyValues.of(
            Stream.concat(
                    Stream.of("base-url=" + server.url(), "plinth.client.defaults.retry-delay=1ms"),
                    Stream.of(settings))
                .map(
                    setting ->
                        setting.matches("(plinth|spring)\\..*")
                            ? setting
                            : "plinth.client.services.svc." + setting))
        .applyTo(context);
    context.registerBean(
        OpenTelemetry.class,
        () ->
            OpenTelemetrySdk.builder()
                .setTracerProvider(
                    SdkTracerProvider.builder()
                        .addSpanProcessor(SimpleSpanProcessor.create(spans))
                        .build())
                .setMeterProvider(SdkMeterProvider.builder().registerMetricReader(metrics).build())
                .setPropagators(ContextPropagators.create(W3CTraceContextPropagator.getInstance()))
                .build());
    ClientHttpRequestFactory wire = factory();
    if (wire != null) {
      TestPropertyValues.of("plinth.client.defaults.request-factory=wire").applyTo(context);
      context.registerBean("wire", ClientHttpRequestFactory.class, () -> wire);
    }
    context.register(SslAutoConfiguration.class, HttpClientAutoConfiguration.class);
    context.refresh();
    captureLog();
    client = context.getBean(ResilientClients.class).get("svc");
    return client;
  }

  /** The wire; null for Plinth's own. */
  ClientHttpRequestFactory factory() {
    return null;
  }

  private void captureLog() {
    var appender =
        new AppenderBase<ILoggingEvent>() {
          @Override
          protected void append(ILoggingEvent event) {
            var line =
                new HashMap<String, Object>(
                    Map.of("level", event.getLevel().toString(), "msg", event.getMessage()));
            event.getKeyValuePairs().forEach(pair -> line.put(pair.key, pair.value));
            lines.add(line);
          }
        };
    appender.start();
    logger.setLevel(Level.DEBUG);
    logger.addAppender(appender);
  }

  @AfterEach
  void stop() throws IOException {
    callers.shutdownNow();
    logger.detachAndStopAllAppenders();
    context.close();
    server.close();
  }

  String get() {
    return client.get().uri("/").retrieve().body(String.class);
  }

  String post(Object body) {
    return client.post().uri("/").body(body).retrieve().body(String.class);
  }

  static HttpCallException failure(ThrowingCallable call) {
    Throwable thrown = catchThrowable(call);
    assertThat(thrown).isInstanceOf(HttpCallException.class);
    return (HttpCallException) thrown;
  }

  HttpCallException.Reason reasonOfGet() {
    return failure(this::get).reason();
  }

  List<Map<String, Object>> linesAt(String level) {
    return lines.stream().filter(line -> line.get("level").equals(level)).toList();
  }

  /** The warnings other than the line that each failed call has. */
  List<Map<String, Object>> warningsBesideCalls() {
    return linesAt("WARN").stream()
        .filter(line -> !line.get("msg").equals("call completed"))
        .toList();
  }

  void awaitRequests(int count) {
    until(() -> server.requests.size() == count);
  }

  static void until(Callable<Boolean> condition) {
    await().pollInterval(Duration.ofMillis(5)).until(condition);
  }
}
