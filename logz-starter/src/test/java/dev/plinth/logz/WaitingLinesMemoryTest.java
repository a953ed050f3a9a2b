package dev.plinth.logz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.plinth.context.RequestContext;
import dev.plinth.context.internal.RequestNotes;
import dev.plinth.logz.internal.LogExport;
import dev.plinth.logz.internal.LogbackSetup;
import dev.plinth.testing.LiveHeap;
import dev.plinth.xerrors.AppException;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.SimpleLogRecordProcessor;
import io.opentelemetry.sdk.testing.exporter.InMemoryLogRecordExporter;
import java.io.FilterOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import net.logstash.logback.argument.StructuredArguments;
import net.logstash.logback.marker.Markers;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.springframework.boot.logging.LoggingSystem;

/** What the buffers and caches of the log keep alive, as the garbage collector sees it. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WaitingLinesMemoryTest {
  private static final int MEGABYTE = 1024 * 1024;

  private final Logger slf4j = LoggerFactory.getLogger("shop");
  private final LogCapture capture = new LogCapture();
  private final Semaphore reading = new Semaphore(1);
  private final List<WeakReference<Object>> watched = new ArrayList<>();

  @AfterEach
  void stop() {
    reading.release();
    LogExport.release();
    capture.close();
    LoggingSystem.get(getClass().getClassLoader()).cleanUp();
  }

  private <T> T watch(T object) {
    watched.add(new WeakReference<>(object));
    return object;
  }

  private void logObjectsInEveryPlace() {
    MDC.put("document", watch("x".repeat(MEGABYTE)));
    try (var field = RequestContext.withField("cart", watch(new StringBuilder("cart")));
        var own =
            Context.current().with(ContextKey.named("own"), watch(new Object())).makeCurrent();
        var span = Span.wrap(LogCapture.SPAN).makeCurrent()) {
      slf4j
          .atWarn()
          .addKeyValue("order", watch(new StringBuilder("order")))
          .setCause(watch(AppException.notFound("no").with("row", watch(new Object()))))
          .log("objects {}", watch(new StringBuilder("argument")));
    }
    MDC.clear();
  }

  private void assertAllAreCollected() {
    System.gc();
    assertThat(watched.stream().filter(one -> !one.refersTo(null)).count())
        .as("objects that are still alive")
        .isZero();
  }

  private static List<LogRecordData> beginExport() {
    var exporter = InMemoryLogRecordExporter.create();
    var provider =
        SdkLoggerProvider.builder()
            .addLogRecordProcessor(SimpleLogRecordProcessor.create(exporter))
            .build();
    LogExport.connect(provider);
    LogExport.disconnect(provider);
    return exporter.getFinishedLogRecordItems();
  }

  private static void discardOutput() {
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
  }

  private void startWithBlockedOutput(String format) {
    PrintStream captured = System.out;
    var blocking =
        new FilterOutputStream(captured) {
          @Override
          public void write(byte[] bytes, int offset, int length) {
            reading.acquireUninterruptibly();
            captured.write(bytes, offset, length);
            reading.release();
          }
        };
    System.setOut(new PrintStream(blocking, true, UTF_8));
    capture.start("plinth.log.when-blocked=drop", format);
    reading.acquireUninterruptibly();
    slf4j.info("first");
    await().until(reading::hasQueuedThreads);
  }

  @Test
  void aLineThatWaitsForTheExportKeepsNoObjectOfTheApplication() {
    capture.start();
    LogExport.hold();
    logObjectsInEveryPlace();
    assertAllAreCollected();

    LogRecordData record = beginExport().get(0);
    assertThat(record.getBodyValue().asString()).isEqualTo("objects argument");
    assertThat(record.getSpanContext()).isEqualTo(LogCapture.SPAN);
    assertThat(record.getAttributes().get(AttributeKey.stringKey("cart"))).isEqualTo("cart");
  }

  @Test
  void aHeldLineKeepsTheFieldsOfLogstashsMarkersAndNotTheirObjects() {
    capture.start("plinth.log.format=json");
    LogbackSetup.ifBound().orElseThrow().hold("DEBUG", List.of("shop"));
    var request = new RequestNotes();
    try (var scope = request.makeCurrent()) {
      slf4j.debug(
          Markers.append("cart", watch(new StringBuilder("cart 1")))
              .and(Markers.append("token", "t")),
          "held {}",
          StructuredArguments.kv("order", watch(new StringBuilder("order 2"))));
    }
    assertAllAreCollected();

    var failed = new RequestNotes.Ending(Span.getInvalid(), "GET /", true, (key, value) -> {});
    assertThat(capture.lineOf(() -> request.end(() -> failed)))
        .containsEntry("cart", "cart 1")
        .containsEntry("order", "order 2")
        .containsEntry("token", "***");
  }

  @Test
  void largeLinesThatWaitForTheExportDoNotFillTheHeap() {
    capture.start("logging.pattern.console=%level%n");
    discardOutput();
    LogExport.hold();
    long before = LiveHeap.bytes();
    for (int i = 0; i < 3_000; i++) {
      slf4j.info("x".repeat(16_000));
    }
    assertThat(LiveHeap.bytes() - before).isLessThan(20L * MEGABYTE);
    assertThat(beginExport())
        .last()
        .extracting(record -> record.getBodyValue().asString())
        .asString()
        .contains("start-up lines were not exported");
  }

  @Test
  void aLineThatHasBeenWrittenLeavesNothingBehindAndManyKeysLeaveLittle() {
    capture.start("plinth.log.format=json");
    discardOutput();
    logObjectsInEveryPlace();
    assertAllAreCollected();

    long before = LiveHeap.bytes();
    for (int i = 0; i < 30_000; i++) {
      Logz.of("shop").info("key", "k".repeat(i % 100 == 0 ? 20_000 : 240) + i, 1);
    }
    assertThat(LiveHeap.bytes() - before).isLessThan(5L * MEGABYTE);
  }

  @Test
  void linesThatWaitForStandardOutputKeepNoObjectAndStayWithinTheirLimit() {
    startWithBlockedOutput("logging.pattern.console=%m%n");
    logObjectsInEveryPlace();
    assertAllAreCollected();

    long before = LiveHeap.bytes();
    for (int i = 0; i < 100_000; i++) {
      slf4j.info("x");
    }
    assertThat(LiveHeap.bytes() - before).isLessThan(5L * MEGABYTE);
  }

  @Test
  void aLineThatIsLargerThanTheQueueForStandardOutputPushesNoOtherOut() {
    startWithBlockedOutput("logging.pattern.console=%m%n");
    slf4j.info("small");
    slf4j.error("x".repeat(5 * MEGABYTE));
    reading.release();
    await().until(() -> capture.text().contains("lines were not printed"));
    assertThat(capture.text()).contains("small", "1 lines were not printed");
  }
}
