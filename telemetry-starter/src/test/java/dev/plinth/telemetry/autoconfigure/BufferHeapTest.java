package dev.plinth.telemetry.autoconfigure;

import static dev.plinth.telemetry.autoconfigure.TelemetryApps.app;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testing.LiveHeap;
import dev.plinth.testing.OtlpReceiver;
import dev.plinth.testing.Ports;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

/** Each buffer keeps to its stated limit, as the garbage collector measures it. */
class BufferHeapTest {
  private static final int MEGABYTE = 1 << 20;

  /** What the first use of a feature allocates for good, such as its classes' static state. */
  private static final long FIXED_COSTS = MEGABYTE;

  /** A place where spans wait, with its limit and the settings that make it the only one. */
  enum Buffer {
    EXPORT(4, "otlp.endpoint=http://127.0.0.1:%d", "buffer-size=4MB", "shutdown-timeout=1ms"),
    CONSOLE(8, "console.enabled=true", "console.port=0"),
    KEPT_TRACES(2, "traces.sample-ratio=0", "traces.keep.failed=true", "buffer-size=4MB");

    private final int megabytes;
    private final String settings;

    Buffer(int megabytes, String... settings) {
      this.megabytes = megabytes;
      this.settings = "plinth.telemetry." + String.join(" plinth.telemetry.", settings);
    }

    ApplicationContextRunner application() throws IOException {
      return app()
          .withConfiguration(AutoConfigurations.of(ConsoleAutoConfiguration.class))
          .withPropertyValues(settings.formatted(Ports.free()).split(" "));
    }

    void assertHoldsItsLimit(int times, IntConsumer record) {
      assertThat(LiveHeap.growthDuring(() -> IntStream.range(0, times).forEach(record)))
          .isLessThan((long) megabytes * MEGABYTE + FIXED_COSTS);
    }
  }

  /** The first export loads the HTTP client and the JVM's certificates, which are no buffer. */
  @BeforeAll
  static void exportOnce() throws Exception {
    try (var receiver = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      app()
          .withPropertyValues("plinth.telemetry.otlp.endpoint=" + receiver.url() + "/otlp")
          .run(TelemetryApps::recordOneOfEach);
    }
  }

  private static final class FailureWithPayload extends RuntimeException {
    private static final long serialVersionUID = 1L;

    @SuppressWarnings("UnusedVariable") // It is only there to take up heap.
    final byte[] payload = new byte[MEGABYTE];
  }

  @ParameterizedTest
  @EnumSource
  void waitingSpansHoldNothingOfTheApplications(Buffer buffer) throws IOException {
    buffer
        .application()
        .run(
            context -> {
              Tracer tracer = context.getBean(Tracer.class);
              Span request = tracer.spanBuilder("request").setSpanKind(SpanKind.SERVER).startSpan();
              Supplier<Span> child =
                  () ->
                      tracer
                          .spanBuilder("work")
                          .setParent(Context.root().with(request))
                          .startSpan();

              buffer.assertHoldsItsLimit(
                  80,
                  i -> {
                    Span span = child.get();
                    switch (i % 4) {
                      case 0 -> span.recordException(new FailureWithPayload());
                      case 1 ->
                          span.recordException(new IllegalStateException("m".repeat(MEGABYTE)));
                      case 2 -> span.addEvent("read", viewOfLargeList());
                      default -> span.addLink(request.getSpanContext(), viewOfLargeList());
                    }
                    span.end();
                  });
              request.end();
            });
  }

  @ParameterizedTest
  @EnumSource
  void smallSpansAreNotHeavierThanTheyAreCounted(Buffer buffer) throws IOException {
    buffer
        .application()
        .run(
            context -> {
              Tracer tracer = context.getBean(Tracer.class);
              Span request = tracer.spanBuilder("request").setSpanKind(SpanKind.SERVER).startSpan();

              buffer.assertHoldsItsLimit(
                  20_000,
                  i ->
                      tracer
                          .spanBuilder("work " + i)
                          .setParent(Context.root().with(request))
                          .setAttribute("number", 1_000L + i)
                          .setAttribute("text", "\u20ac" + i)
                          .startSpan()
                          .end());
              request.end();
            });
  }

  @Test
  void theConsolesGroupsOfErrorsHoldNoExceptions() throws IOException {
    Buffer.CONSOLE
        .application()
        .run(
            context ->
                Buffer.CONSOLE.assertHoldsItsLimit(
                    20,
                    i -> {
                      var failure = new FailureWithPayload();
                      failure.setStackTrace(new StackTraceElement[0]);
                      Span job = context.getBean(Tracer.class).spanBuilder("job " + i).startSpan();
                      job.recordException(failure).setStatus(StatusCode.ERROR).end();
                    }));
  }

  @ParameterizedTest
  @EnumSource(names = {"EXPORT", "CONSOLE"})
  void waitingLogRecordsHoldNothingOfTheApplications(Buffer buffer) throws IOException {
    buffer
        .application()
        .run(
            context -> {
              var logger = context.getBean(OpenTelemetry.class).getLogsBridge().get("test");

              buffer.assertHoldsItsLimit(
                  20_000,
                  i ->
                      logger
                          .logRecordBuilder()
                          .setBody("line " + i)
                          .setAllAttributes(i < 19_980 ? Attributes.empty() : viewOfLargeList())
                          .emit());
            });
  }

  @Test
  void aSpanWithAHugeStatusIsCutAndStillExported() throws Exception {
    try (var receiver = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      String message = "m".repeat(10 * MEGABYTE);
      app()
          .withPropertyValues("plinth.telemetry.otlp.endpoint=" + receiver.url() + "/otlp")
          .run(
              context ->
                  context
                      .getBean(Tracer.class)
                      .spanBuilder("work")
                      .startSpan()
                      .setStatus(StatusCode.ERROR, message)
                      .end());

      assertThat(receiver.spans).hasSize(1);
      assertThat(receiver.spans.get(0).getStatus().getMessage())
          .hasSize(65_536)
          .endsWith("[truncated from 10485760 chars]");
    }
  }

  /** One short word, in a list that keeps a megabyte reachable. */
  private static Attributes viewOfLargeList() {
    List<String> words = new ArrayList<>(List.of("word", "w".repeat(MEGABYTE)));
    return Attributes.of(AttributeKey.stringArrayKey("words"), words.subList(0, 1));
  }
}
