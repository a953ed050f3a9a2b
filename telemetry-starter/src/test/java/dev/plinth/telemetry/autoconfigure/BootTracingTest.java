package dev.plinth.telemetry.autoconfigure;

import static dev.plinth.telemetry.autoconfigure.TelemetryApps.app;
import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.plinth.telemetry.internal.settings.TelemetrySettings;
import dev.plinth.testing.OtlpReceiver;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.exporter.SpanFilter;
import io.micrometer.tracing.exporter.SpanReporter;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.baggage.Baggage;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.logs.LoggerProvider;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.opentelemetry.sdk.metrics.export.MetricReader;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.testing.exporter.InMemoryLogRecordExporter;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.MDC;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ApplicationContext;
import org.springframework.core.env.MapPropertySource;

/** What an application has set up for Boot's own tracing. */
@ExtendWith(OutputCaptureExtension.class)
class BootTracingTest {
  private static final String TRACE = "0af7651916cd43dd8448eb211c80319c";
  private static final String PARENT = "b7ad6b7169203331";

  /** The headers that go out for those that came in. */
  private static Map<String, String> relay(
      ApplicationContext context, Map<String, String> inbound) {
    var propagator = context.getBean(OpenTelemetry.class).getPropagators().getTextMapPropagator();
    var getter =
        new TextMapGetter<Map<String, String>>() {
          @Override
          @SuppressWarnings("deprecation")
          public Iterable<String> keys(Map<String, String> headers) {
            return headers.keySet();
          }

          @Override
          public String get(Map<String, String> headers, String name) {
            return headers.get(name);
          }
        };
    Map<String, String> outbound = new HashMap<>();
    propagator.inject(propagator.extract(Context.root(), inbound, getter), outbound, Map::put);
    return outbound;
  }

  @Test
  void remoteFieldsTravelUnlessTooLongOrUnprintable() {
    app()
        .withPropertyValues("management.tracing.baggage.remote-fields=shop,long,odd")
        .run(
            context ->
                assertThat(
                        relay(
                            context,
                            Map.of(
                                "shop",
                                "north",
                                "long",
                                "x".repeat(1025),
                                "odd",
                                "a\nb",
                                "other",
                                "o")))
                    .isEqualTo(Map.of("shop", "north", "baggage", "shop=north")));
  }

  @Test
  void bootsFormatsHoldUnlessPlinthsAreSet() {
    var boots =
        app()
            .withPropertyValues(
                "management.tracing.propagation.consume=b3",
                "management.tracing.propagation.produce=b3_multi");
    var inbound = Map.of("b3", TRACE + "-" + PARENT + "-1");
    boots.run(
        context ->
            assertThat(relay(context, inbound))
                .containsEntry("X-B3-TraceId", TRACE)
                .doesNotContainKey("traceparent"));
    boots
        .withPropertyValues("plinth.telemetry.propagators=tracecontext")
        .run(context -> assertThat(relay(context, inbound)).isEmpty());
  }

  @ParameterizedTest
  @CsvSource({
    "plinth.telemetry.enabled=true, false",
    "plinth.telemetry.traces.sample-ratio=1, true"
  })
  void soDoesItsProbability(String own, boolean sampled) {
    app()
        .withPropertyValues("management.tracing.sampling.probability=0", own)
        .run(
            context ->
                assertThat(
                        context
                            .getBean(Tracer.class)
                            .spanBuilder("x")
                            .startSpan()
                            .getSpanContext()
                            .isSampled())
                    .isEqualTo(sampled));
  }

  @Test
  void aResourceBuiltOnTheDefaultKeepsTheServicesName() {
    var spans = InMemorySpanExporter.create();
    app()
        .withPropertyValues("spring.application.name=orders")
        .withBean(SpanProcessor.class, () -> SimpleSpanProcessor.create(spans))
        .withBean(
            Resource.class, () -> Resource.getDefault().toBuilder().put("team", "shop").build())
        .run(
            context -> {
              context.getBean(Tracer.class).spanBuilder("x").startSpan().end();
              assertThat(spans.getFinishedSpanItems().get(0).getResource().getAttributes().asMap())
                  .containsEntry(stringKey("service.name"), "orders")
                  .containsEntry(stringKey("team"), "shop");
            });
  }

  @Test
  void reportersGetWhatTheFiltersLeaveWithItsBaggageTags() {
    List<String> reported = new CopyOnWriteArrayList<>();
    SpanFilter filter = span -> span.setName(span.getName().substring(4));
    app()
        .withPropertyValues("management.tracing.baggage.tag-fields=shop")
        .withBean(SpanFilter.class, () -> filter)
        .withBean(SpanReporter.class, () -> span -> reported.add(span.getName() + span.getTags()))
        .run(
            context -> {
              try (var scope = Baggage.builder().put("shop", "north").build().makeCurrent()) {
                Stream.of("x", "longer")
                    .forEach(
                        name -> context.getBean(Tracer.class).spanBuilder(name).startSpan().end());
              }
            });
    assertThat(reported).containsExactly("er{shop=north}");
  }

  @Test
  void withoutLogzAnObservationFillsTheMdcButForTheApplicationsOwnId() {
    app()
        .withConfiguration(
            AutoConfigurations.of(
                ObservationsAutoConfiguration.class, ObservationAutoConfiguration.class))
        .run(
            context -> {
              var registry = context.getBean(ObservationRegistry.class);
              Observation.createNotStarted("outer", registry)
                  .observe(
                      () -> {
                        String outer = Span.current().getSpanContext().getSpanId();
                        Observation.createNotStarted("inner", registry)
                            .observe(
                                () -> {
                                  assertThat(MDC.get("spanId"))
                                      .isEqualTo(Span.current().getSpanContext().getSpanId())
                                      .isNotEqualTo(outer);
                                });
                        assertThat(MDC.get("spanId")).isEqualTo(outer);
                      });
              assertThat(MDC.getCopyOfContextMap()).isNullOrEmpty();
              try (var own = MDC.putCloseable("traceId", "mine")) {
                assertThat(
                        Observation.createNotStarted("x", registry)
                            .observe(() -> MDC.get("traceId")))
                    .isEqualTo("mine");
              }
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"management.tracing.enabled", "management.tracing.export.enabled"})
  void itsTracingSwitchStopsTheHeadersUnlessPlinthIsToldToTrace(
      String property, CapturedOutput output) throws Exception {
    var inbound = Map.of("traceparent", "00-" + TRACE + "-" + PARENT + "-01", "shop", "north");
    var off =
        app()
            .withPropertyValues(
                property + "=false", "management.tracing.baggage.remote-fields=shop");

    off.run(context -> assertThat(relay(context, inbound)).isEmpty());
    inATest(off).run(context -> assertThat(relay(context, inbound)).containsAllEntriesOf(inbound));
    assertThat(output).doesNotContain(property);

    off.withPropertyValues("plinth.telemetry.propagators=tracecontext")
        .run(context -> assertThat(relay(context, inbound)).containsAllEntriesOf(inbound));
    assertThat(output).contains(ignored(property, false, "plinth.telemetry.propagators"));

    try (var receiver = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      off.withPropertyValues("plinth.telemetry.otlp.endpoint=" + receiver.url() + "/otlp")
          .run(TelemetryApps::recordOneOfEach);
      TelemetryApps.assertOneOfEach(receiver);
    }
    assertThat(output).contains(ignored(property, false, "plinth.telemetry.otlp.endpoint"));
  }

  @Test
  void itsSdkSwitchStopsSpansAndLogRecordsButNotMetrics(CapturedOutput output) throws Exception {
    var off = app().withPropertyValues("management.opentelemetry.enabled=false");
    var reader = InMemoryMetricReader.create();

    off.withBean(MetricReader.class, () -> reader)
        .withBean(LogRecordExporter.class, InMemoryLogRecordExporter::create)
        .run(
            context -> {
              TelemetryApps.recordOneOfEach(context);
              assertThat(startSpan(context).isRecording()).isFalse();
              assertThat(context.getBean(OpenTelemetry.class).getLogsBridge())
                  .isSameAs(LoggerProvider.noop());
              assertThat(reader.collectAllMetrics()).anyMatch(one -> one.getName().equals("done"));
            });
    assertThat(output).contains("No spans or log records are recorded");
    inATest(off).run(context -> assertThat(startSpan(context).isRecording()).isTrue());

    try (var receiver = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      off.withPropertyValues("plinth.telemetry.otlp.endpoint=" + receiver.url() + "/otlp")
          .run(TelemetryApps::recordOneOfEach);
      TelemetryApps.assertOneOfEach(receiver);
    }
    assertThat(output)
        .contains(
            ignored("management.opentelemetry.enabled", false, "plinth.telemetry.otlp.endpoint"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"sampler=always_on", "sample-ratio=1"})
  void itsSamplerHoldsUnlessPlinthsIsSet(String own, CapturedOutput output) {
    String property = "management.opentelemetry.tracing.sampler";
    var boots = app().withPropertyValues(property + "=parent-based-always-off");

    boots.run(context -> assertThat(startSpan(context).isRecording()).isFalse());
    assertThat(output).doesNotContain(property);

    boots
        .withPropertyValues("plinth.telemetry.traces." + own)
        .run(context -> assertThat(startSpan(context).isRecording()).isTrue());
    assertThat(output)
        .contains(
            ignored(
                property,
                "PARENT_BASED_ALWAYS_OFF",
                "plinth.telemetry.traces." + own.replaceFirst("=.*", "")));
  }

  @Test
  void itsLimitsHoldUnlessAVariableIsSet(CapturedOutput output) {
    String limits = "management.opentelemetry.tracing.limits.";
    var lines = InMemoryLogRecordExporter.create();
    app("OTEL_SPAN_EVENT_COUNT_LIMIT=2")
        .withBean(LogRecordExporter.class, () -> lines)
        .withPropertyValues(
            limits + "max-attribute-value-length=3",
            limits + "max-attributes=1",
            limits + "max-events=1",
            "management.opentelemetry.logging.limits.max-attribute-value-length=4",
            "management.opentelemetry.logging.export.schedule-delay=1h",
            "management.opentelemetry.logging.export.max-batch-size=1")
        .run(
            context -> {
              Span span = startSpan(context).setAttribute("a", "123456").setAttribute("b", "7");
              span.addEvent("one").addEvent("two").addEvent("three");
              SpanData data = ((ReadableSpan) span).toSpanData();
              assertThat(data.getAttributes()).isEqualTo(Attributes.of(stringKey("a"), "123"));
              assertThat(data.getEvents()).hasSize(2);

              var logger = context.getBean(OpenTelemetry.class).getLogsBridge().get("test");
              logger.logRecordBuilder().setAttribute(stringKey("a"), "123456").emit();
              await().until(() -> !lines.getFinishedLogRecordItems().isEmpty());
              assertThat(
                      lines.getFinishedLogRecordItems().get(0).getAttributes().get(stringKey("a")))
                  .isEqualTo("1234");
            });

    assertThat(output)
        .contains(ignored(limits + "max-events", 1, "OTEL_SPAN_EVENT_COUNT_LIMIT"))
        .doesNotContain("max-attributes");
    app()
        .withPropertyValues(limits + "max-links=-1")
        .run(
            context ->
                assertThat(context).getFailure().hasMessageContaining(limits + "max-links is -1"));
  }

  private static Span startSpan(ApplicationContext context) {
    return context.getBean(Tracer.class).spanBuilder("x").startSpan();
  }

  private static String ignored(String property, Object value, String own) {
    return property + " is " + value + ", but is ignored because " + own + " is set";
  }

  private static ApplicationContextRunner inATest(ApplicationContextRunner application) {
    var marker = new MapPropertySource(TelemetrySettings.TEST_MARKER, Map.of());
    return application.withInitializer(
        context -> context.getEnvironment().getPropertySources().addLast(marker));
  }
}
