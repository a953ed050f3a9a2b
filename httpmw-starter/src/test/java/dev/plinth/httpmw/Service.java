package dev.plinth.httpmw;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import dev.plinth.httpauth.TokenIssuer;
import dev.plinth.internal.settings.InvalidSettingException;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.baggage.propagation.W3CBaggagePropagator;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.util.ClassUtils;

/** A Boot application on a real Tomcat, with its spans, metrics and log lines in memory. */
public final class Service implements AutoCloseable, BeforeEachCallback, AfterAllCallback {
  public static final String SECRET = "0123456789abcdef0123456789abcdef";

  @EnableAutoConfiguration
  static class App {}

  public final InMemorySpanExporter spans = InMemorySpanExporter.create();
  public final InMemoryMetricReader metrics =
      InMemoryMetricReader.builder()
          .setAggregationTemporalitySelector(type -> AggregationTemporality.DELTA)
          .build();
  public final List<Map<String, Object>> lines = new CopyOnWriteArrayList<>();
  private final List<Class<?>> sources;
  private final String[] settings;
  private final AtomicLong active = new AtomicLong();
  private ConfigurableApplicationContext context;
  private final AppenderBase<ILoggingEvent> appender =
      new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
          var line = new HashMap<String, Object>(event.getMDCPropertyMap());
          line.putAll(
              Map.of("level", event.getLevel().toString(), "msg", event.getFormattedMessage()));
          if (event.getKeyValuePairs() != null) {
            event.getKeyValuePairs().forEach(pair -> line.put(pair.key, pair.value));
          }
          if (event.getThrowableProxy() != null) {
            line.put("stack", ThrowableProxyUtil.asString(event.getThrowableProxy()));
          }
          lines.add(line);
        }
      };

  /** Starts before the first test when registered as an extension, or on {@link #start}. */
  public Service(List<Class<?>> sources, String... settings) {
    this.sources = sources;
    this.settings = settings;
  }

  public static Service run(List<Class<?>> sources, String... settings) {
    return new Service(sources, settings).start();
  }

  public Service start() {
    OpenTelemetry openTelemetry =
        OpenTelemetrySdk.builder()
            .setTracerProvider(
                SdkTracerProvider.builder()
                    .addSpanProcessor(SimpleSpanProcessor.create(spans))
                    .build())
            .setMeterProvider(SdkMeterProvider.builder().registerMetricReader(metrics).build())
            .setPropagators(
                ContextPropagators.create(
                    TextMapPropagator.composite(
                        W3CTraceContextPropagator.getInstance(),
                        W3CBaggagePropagator.getInstance())))
            .build();
    context =
        new SpringApplicationBuilder(App.class)
            .sources(sources.toArray(Class<?>[]::new))
            .initializers(
                starting ->
                    starting.getBeanFactory().registerSingleton("openTelemetry", openTelemetry))
            .properties(
                "server.port=0",
                "server.address=127.0.0.1",
                "server.shutdown=immediate",
                "spring.main.banner-mode=off",
                "spring.mvc.servlet.load-on-startup=1",
                "logging.threshold.console=off",
                "spring.autoconfigure.exclude=" + DataRedisAutoConfiguration.class.getName())
            .run(Stream.of(settings).map(setting -> "--" + setting).toArray(String[]::new));
    listen();
    return this;
  }

  private void listen() {
    appender.start();
    root().addAppender(appender);
  }

  private static Logger root() {
    return (Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME);
  }

  @Override
  public void beforeEach(ExtensionContext test) {
    if (context == null) {
      start();
    }
    listen();
    forget();
  }

  /** Waits for the requests under way to end, and forgets all that was recorded. */
  public void forget() {
    until(
        () -> {
          collect();
          return active() == 0;
        });
    lines.clear();
    spans.reset();
  }

  public List<MetricData> collect() {
    List<MetricData> all = List.copyOf(metrics.collectAllMetrics());
    all.stream()
        .filter(metric -> metric.getName().equals("http.server.active_requests"))
        .flatMap(metric -> metric.getLongSumData().getPoints().stream())
        .forEach(point -> active.addAndGet(point.getValue()));
    return all;
  }

  /** Requests in flight, as of the last collection. */
  public long active() {
    return active.get();
  }

  public int port() {
    return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
  }

  public ApplicationContext context() {
    return context;
  }

  public <T> T bean(Class<T> type) {
    return context.getBean(type);
  }

  /** An Authorization header line for a token of this service's. */
  public String bearer(String subject, Map<String, ?> claims) {
    return "Authorization: Bearer "
        + bean(TokenIssuer.class).issue(subject, claims, Duration.ofMinutes(5));
  }

  public Reply get(String path, String... headers) {
    return send("GET", path, "", headers);
  }

  /** Sends the request exactly as it is spelt. */
  public Reply send(String method, String path, String body, String... headers) {
    try (Socket socket = open(method, path, body, headers)) {
      return Reply.read(socket.getInputStream(), method.equals("HEAD"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Socket open(String method, String path, String body, String... headers)
      throws IOException {
    var socket = new Socket(InetAddress.getLoopbackAddress(), port());
    socket.setSoTimeout(20_000);
    String head = Stream.of(headers).map(header -> header + "\r\n").collect(joining());
    String length =
        head.contains("Content-Length")
            ? ""
            : "Content-Length: " + body.getBytes(UTF_8).length + "\r\n";
    socket
        .getOutputStream()
        .write(
            (method
                    + " "
                    + path
                    + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
                    + length
                    + head
                    + "\r\n"
                    + body)
                .getBytes(UTF_8));
    return socket;
  }

  public List<Map<String, Object>> linesSaying(String message) {
    return lines.stream().filter(line -> line.get("msg").equals(message)).toList();
  }

  /** The access line of the one request made. */
  public Map<String, Object> accessLine() {
    span();
    assertThat(linesSaying("request completed")).hasSize(1);
    return linesSaying("request completed").get(0);
  }

  /** The span of the one request made. */
  public SpanData span() {
    until(() -> !spans.getFinishedSpanItems().isEmpty());
    assertThat(spans.getFinishedSpanItems()).hasSize(1);
    return spans.getFinishedSpanItems().get(0);
  }

  public List<Map<String, Object>> linesWithStack() {
    return lines.stream().filter(line -> line.containsKey("stack")).toList();
  }

  public static void until(Callable<Boolean> condition) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(2))
        .pollInSameThread()
        .until(condition);
  }

  /** The reason why an application with these settings does not start. */
  public static String refusal(String... settings) {
    var failure = new AtomicReference<Throwable>();
    runner().withPropertyValues(settings).run(context -> failure.set(context.getStartupFailure()));
    assertThat(failure.get()).as("the start-up failure").isNotNull();
    Throwable cause = NestedExceptionUtils.getMostSpecificCause(failure.get());
    assertThat(cause).isInstanceOf(InvalidSettingException.class);
    return cause.getMessage();
  }

  /** Plinth's auto-configurations alone, with no server. */
  public static WebApplicationContextRunner runner() {
    return new WebApplicationContextRunner().withConfiguration(autoConfigurations());
  }

  public static AutoConfigurations autoConfigurations() {
    return AutoConfigurations.of(
        ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
            .filter(name -> name.startsWith("dev.plinth.httpmw"))
            .map(name -> ClassUtils.resolveClassName(name, null))
            .toArray(Class<?>[]::new));
  }

  @Override
  public void afterAll(ExtensionContext tests) {
    close();
  }

  @Override
  public void close() {
    root().detachAppender(appender);
    if (context != null) {
      context.close();
      context = null;
    }
  }
}
