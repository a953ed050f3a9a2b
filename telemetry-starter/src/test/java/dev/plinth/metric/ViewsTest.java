package dev.plinth.metric;

import static dev.plinth.metric.EngineFixture.points;
import static dev.plinth.metric.EngineFixture.values;
import static io.opentelemetry.api.common.AttributeKey.longKey;
import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import com.sun.management.ThreadMXBean;
import dev.plinth.attribute.AttributeSet;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.incubator.metrics.ExtendedLongCounterBuilder;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.LongCounterBuilder;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.instrumentation.api.instrumenter.OperationListener;
import io.opentelemetry.instrumentation.api.semconv.http.HttpServerMetrics;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.data.DoubleExemplarData;
import io.opentelemetry.sdk.metrics.data.ExemplarData;
import io.opentelemetry.sdk.metrics.data.ExponentialHistogramPointData;
import io.opentelemetry.sdk.metrics.data.HistogramPointData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.MetricDataType;
import io.opentelemetry.sdk.metrics.export.DefaultAggregationSelector;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/**
 * Views, advice, exemplars and registration, where the engine goes beyond the SDK or away from it.
 */
@ExtendWith(OutputCaptureExtension.class)
class ViewsTest {
  private static final AttributeKey<String> A = stringKey("a");
  private static final AttributeKey<String> B = stringKey("b");
  private static final SpanContext SPAN =
      SpanContext.create(
          "0af7651916cd43dd8448eb211c80319c",
          "b7ad6b7169203331",
          TraceFlags.getSampled(),
          TraceState.getDefault());

  private InMemoryMetricReader reader = InMemoryMetricReader.create();

  private EngineFixture with(MetricView.Builder... views) {
    return new EngineFixture(
        9, null, Stream.of(views).map(MetricView.Builder::build).toList(), reader);
  }

  @Test
  void everyWayOfRecordingIsFilteredAlikeAndWithoutAllocating() {
    Counter counter = with(MetricView.matching("C").dropKeys("b")).metrics.counter("c");
    AttributeSet set = AttributeSet.of(A, "1", B, "x");
    Counter.Bound bound = counter.bind(set);
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = 0;
    for (int i = 0; i < 10_001; i++) {
      before = i == 1 ? threads.getCurrentThreadAllocatedBytes() : before;
      counter.add(1, B, "y", A, "1");
      counter.add(1, set);
      bound.add(1);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
    counter.add(1, AttributeSet.of(A, "2", B, "x"));
    counter.remove(set);
    assertThat(values(reader, "c")).isEqualTo(Map.of("{a=1}", 30_003L, "{a=2}", 1L));
  }

  @Test
  void aViewHasItsOwnLimit() {
    Counter counter = with(MetricView.matching("*").maxSeries(1)).metrics.counter("c");
    List.of("1", "2", "3").forEach(value -> counter.add(1, A, value));
    assertThat(values(reader, "c"))
        .isEqualTo(Map.of("{a=1}", 1L, "{otel.metric.overflow=true}", 2L));
  }

  @Test
  void aViewWithNoAggregationLeavesTheChoiceToTheReader() {
    reader =
        InMemoryMetricReader.builder()
            .setDefaultAggregationSelector(
                DefaultAggregationSelector.getDefault()
                    .with(InstrumentType.HISTOGRAM, Aggregation.base2ExponentialBucketHistogram()))
            .build();
    with(MetricView.matching("h").dropKeys("b")).metrics.histogram("h").record(1);
    assertThat(reader.collectAllMetrics())
        .extracting(MetricData::getType)
        .containsExactly(MetricDataType.EXPONENTIAL_HISTOGRAM);
  }

  @Test
  void adviceOutlivesAViewThatSaysNothingElse() {
    LongCounterBuilder builder =
        with(MetricView.matching("c").rename("d")).meter.counterBuilder("c").setUnit("1");
    ((ExtendedLongCounterBuilder) builder)
        .setAttributesAdvice(List.of(A))
        .ofDoubles()
        .build()
        .add(1, Attributes.of(A, "1", B, "x"));
    assertThat(values(reader, "d")).containsOnlyKeys("{a=1}");
  }

  @Test
  void officialInstrumentationRecordsWithItsAdvice() {
    OperationListener listener = HttpServerMetrics.get().create(with().meter);
    Context context =
        listener.onStart(
            Context.root(),
            Attributes.of(
                stringKey("http.request.method"), "GET", stringKey("url.path"), "/orders/7"),
            0);
    listener.onEnd(context, Attributes.of(longKey("http.response.status_code"), 200L), 7_000_000);
    HistogramPointData point =
        (HistogramPointData)
            points(reader.collectAllMetrics(), "http.server.request.duration").get(0);
    assertThat(AttributeSet.from(point.getAttributes()).encode())
        .isEqualTo("http.request.method=GET,http.response.status_code=200");
    assertThat(point.getCounts()).startsWith(0L, 1L);
  }

  @Test
  void aMergedTotalThatLosesAPartDoesNotCountTheRestAgain() {
    reader = InMemoryMetricReader.createDelta();
    var totals = new HashMap<>(Map.of("1", 100L, "2", 100L));
    with(MetricView.matching("o").keepKeys())
        .meter
        .counterBuilder("o")
        .buildWithCallback(
            measurement ->
                totals.forEach((key, total) -> measurement.record(total, Attributes.of(A, key))));
    assertThat(values(reader, "o")).containsEntry("{}", 200L);
    totals.remove("1");
    assertThat(values(reader, "o")).containsEntry("{}", 0L);
    totals.put("2", 105L);
    assertThat(values(reader, "o")).containsEntry("{}", 5L);
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.MIN_VALUE, 0x1p-1030, 0.125, 1, 0x1p29, 0x1p1023})
  void aPowerOfTwoIsTheUpperBoundOfItsExponentialBucket(double value) {
    Histogram histogram =
        with(MetricView.matching("h").aggregation(MetricView.Aggregation.EXPONENTIAL_HISTOGRAM))
            .metrics
            .histogram("h");
    histogram.record(value);
    histogram.record(-0.0);
    var point = (ExponentialHistogramPointData) points(reader.collectAllMetrics(), "h").get(0);
    assertThat(Math.scalb(1d, (point.getPositiveBuckets().getOffset() + 1) >> point.getScale()))
        .isEqualTo(value);
    assertThat((point.getPositiveBuckets().getOffset() + 1) % (1 << point.getScale())).isZero();
    assertThat(point.getZeroCount()).isEqualTo(1);

    histogram.record(Double.MAX_VALUE);
    histogram.record(Double.MIN_VALUE);
    point = (ExponentialHistogramPointData) points(reader.collectAllMetrics(), "h").get(0);
    assertThat(point.getPositiveBuckets().getBucketCounts()).hasSizeLessThanOrEqualTo(160);
    assertThat(point.getCount()).isEqualTo(4);
  }

  @Test
  void eachBucketKeepsAnExemplarForOneCollectionAndNoContext() {
    Histogram histogram = with().metrics.histogram("h", "", "", 10);
    histogram.record(1);
    WeakReference<Object> weak =
        inSpanWithPayload(() -> List.of(2, 3, 50).forEach(histogram::record));
    await()
        .pollDelay(Duration.ZERO)
        .until(
            () -> {
              System.gc();
              return weak.get() == null;
            });
    assertThat(((HistogramPointData) points(reader.collectAllMetrics(), "h").get(0)).getExemplars())
        .extracting(DoubleExemplarData::getValue, ExemplarData::getSpanContext)
        .containsExactlyInAnyOrder(tuple(2.0, SPAN), tuple(50.0, SPAN));
    assertThat(points(reader.collectAllMetrics(), "h").get(0).getExemplars()).isEmpty();
  }

  @Test
  void theSameRegistrationInAnyCaseIsOneInstrumentAndAConflictIsTwo(CapturedOutput output) {
    Meter meter = with().meter;
    meter.counterBuilder("Hits").build().add(1);
    meter.counterBuilder("Hits").build().add(1);
    assertThat(output.getOut()).doesNotContain("Hits");
    meter.counterBuilder("hits").build().add(1);
    meter.counterBuilder("hits").setUnit("By").build().add(9);
    meter.counterBuilder("9 bad").build().add(1);
    assertThat(reader.collectAllMetrics())
        .extracting(
            MetricData::getName,
            metric -> EngineFixture.value(metric.getData().getPoints().iterator().next()))
        .containsExactly(tuple("Hits", 3L), tuple("hits", 9L));
    assertThat(output.getOut())
        .contains(
            "Hits is registered again as hits", "hits is exported twice", "\"9 bad\" is ignored");
  }

  private static WeakReference<Object> inSpanWithPayload(Runnable work) {
    Object payload = new Object();
    Context.root()
        .with(Span.wrap(SPAN))
        .with(ContextKey.named("payload"), payload)
        .wrap(work)
        .run();
    return new WeakReference<>(payload);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void constantTotalsGiveNoDeltaThoughTheyFailPartWayOrComeInAnyOrder(boolean merged) {
    reader = InMemoryMetricReader.createDelta();
    var round = new AtomicInteger();
    with(merged ? MetricView.matching("o").keepKeys() : MetricView.matching("o").maxSeries(2))
        .meter
        .counterBuilder("o")
        .buildWithCallback(
            measurement -> {
              for (int i = 0; i < 4; i++) {
                int part = (i + round.get()) % 4;
                measurement.record(100L << part, Attributes.of(A, "v" + part));
                if (round.get() == 2) {
                  throw new IllegalStateException("part-way");
                }
              }
            });
    long total = 0;
    for (; round.get() < 6; round.incrementAndGet()) {
      total += values(reader, "o").values().stream().mapToLong(Number::longValue).sum();
    }
    assertThat(total).isEqualTo(1500);
  }

  @ParameterizedTest
  @ValueSource(strings = {"value", "item", "key", "loose value", "loose key"})
  void aLargeAttributeThatIsDroppedIsNotKeptAlive(String place) {
    EngineFixture fixture = with(MetricView.matching("c").keepKeys("a"));
    WeakReference<String> large = recordLarge(fixture, place);

    await()
        .until(
            () -> {
              System.gc();
              return large.get() == null;
            });
    // This also keeps the engine alive until now.
    assertThat(values(reader, "c")).isEqualTo(Map.of("{a=1}", 1L));
  }

  private static WeakReference<String> recordLarge(EngineFixture fixture, String place) {
    String large = "x".repeat(32_000);
    LongCounter standard = fixture.meter.counterBuilder("c").build();
    switch (place) {
      case "value" -> standard.add(1, Attributes.of(A, "1", B, large));
      case "item" ->
          standard.add(1, Attributes.of(A, "1", AttributeKey.stringArrayKey("b"), List.of(large)));
      case "key" -> standard.add(1, Attributes.of(A, "1", stringKey(large), "x"));
      case "loose value" -> fixture.metrics.counter("c").add(1, A, "1", B, large);
      default -> fixture.metrics.counter("c").add(1, A, "1", stringKey(large), "x");
    }
    return new WeakReference<>(large);
  }
}
