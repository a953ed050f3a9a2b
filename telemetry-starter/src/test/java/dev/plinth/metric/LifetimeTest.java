package dev.plinth.metric;

import static dev.plinth.metric.EngineFixture.points;
import static dev.plinth.metric.EngineFixture.values;
import static io.opentelemetry.api.common.AttributeKey.booleanKey;
import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.plinth.attribute.AttributeSet;
import dev.plinth.testing.LiveHeap;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.AttributeType;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Series that are removed, expire, or would grow without end. */
@ExtendWith(OutputCaptureExtension.class)
class LifetimeTest {
  private static final AttributeKey<String> KEY = stringKey("k");
  private static final AttributeSet A = AttributeSet.of(KEY, "a");
  private static final AttributeSet B = AttributeSet.of(KEY, "b");

  private final InMemoryMetricReader reader = InMemoryMetricReader.create();

  @Test
  void aRemovedSeriesFreesItsPlaceAndAHandleBringsItBack() {
    var fixture = new EngineFixture(1, reader);
    Counter counter = fixture.metrics.counter("c");
    Counter.Bound a = counter.bind(A);
    Counter.Bound b = counter.bind(B);
    a.add(5);
    b.add(7);
    long started = points(reader.collectAllMetrics(), "c").get(0).getStartEpochNanos();
    counter.remove(A);
    b.add(1);
    assertThat(values(reader, "c"))
        .isEqualTo(Map.of("{k=b}", 1L, "{otel.metric.overflow=true}", 7L));

    counter.remove(B);
    counter.remove(AttributeSet.of(booleanKey("otel.metric.overflow"), true));
    fixture.clock.advance(Duration.ofSeconds(1));
    a.add(2);
    assertThat(points(reader.collectAllMetrics(), "c"))
        .extracting(EngineFixture::value, PointData::getStartEpochNanos)
        .containsExactly(tuple(2L, started + 1_000_000_000));
  }

  @Test
  void whatARemovedSeriesHadNotExportedIsExportedOnceButAGaugeIsGone() {
    var fixture = new EngineFixture(9, reader);
    Histogram histogram = fixture.metrics.histogram("h");
    Gauge gauge = fixture.metrics.gauge("g");
    histogram.record(1, A);
    gauge.set(1, A);
    histogram.remove(A);
    gauge.remove(A);
    assertThat(reader.collectAllMetrics()).extracting(MetricData::getName).containsExactly("h");
    assertThat(reader.collectAllMetrics()).isEmpty();
  }

  @Test
  void idleSeriesExpireUnlessTheyStillCountSomething() {
    var fixture = new EngineFixture(9, Duration.ofMinutes(5), List.of(), reader);
    Counter.Bound idle = fixture.metrics.counter("c").bind(A);
    idle.add(5);
    fixture.metrics.upDownCounter("u").add(1, A);
    fixture.metrics.upDownCounter("u").add(0, B);
    for (int minute = 0; minute <= 5; minute++) {
      fixture.metrics.counter("c").add(0, B);
      assertThat(values(reader, "c").containsKey("{k=a}"))
          .as("at minute " + minute)
          .isEqualTo(minute < 5);
      fixture.clock.advance(Duration.ofMinutes(1));
    }
    assertThat(values(reader, "u")).containsOnlyKeys("{k=a}");
    idle.add(1);
    assertThat(values(reader, "c")).isEqualTo(Map.of("{k=a}", 1L, "{k=b}", 0L));
  }

  @Test
  void oneWarningNamesTheInstrumentAndItsWidestAttribute(CapturedOutput output) {
    Counter counter = new EngineFixture(10, reader).metrics.counter("wide");
    for (int i = 0; i < 100; i++) {
      counter.add(
          1, stringKey("a"), "v" + i % 2, stringKey("user"), "u" + i, stringKey("z"), "v" + i % 3);
    }
    assertThat(output.getOut())
        .containsOnlyOnce("Metric wide has reached")
        .contains("most values is user:");
  }

  @ParameterizedTest
  @EnumSource(
      value = MetricView.Aggregation.class,
      names = {"SUM", "HISTOGRAM", "EXPONENTIAL_HISTOGRAM"})
  void racingRecordBindRemoveExpireAndCollectLosesAndDoublesNothing(
      MetricView.Aggregation aggregation) throws Exception {
    var delta = InMemoryMetricReader.createDelta();
    var ledger =
        new Ledger(
            List.of(MetricView.matching("c").aggregation(aggregation).build()), reader, delta);
    List<AttributeSet> sets =
        IntStream.range(0, 5).mapToObj(i -> AttributeSet.of(KEY, "v" + i)).toList();
    Counter.Bound held = ledger.counter.bind(sets.get(0));
    Race.run(
        4,
        60_000,
        i -> {
          AttributeSet set = sets.get(i % 5);
          switch (i % 4) {
            case 0 -> held.add(1);
            case 1 -> ledger.counter.bind(set).add(1);
            case 2 -> ledger.counter.add(1, KEY, set.get(KEY));
            default -> ledger.counter.add(1, set);
          }
          if (i % 7 == 0) {
            ledger.counter.remove(set);
          }
        },
        ledger::collect);
    ledger.collect();
    assertThat(ledger.totals()).containsExactly(240_000L, 240_000L);
  }

  @Test
  void aHundredThousandValuesWithOneHashCodeStaySeparateAndAreFoundWithFewComparisons() {
    Counter counter = new EngineFixture(100_000, reader).metrics.counter("c");
    var compared = new AtomicLong();
    // A key that counts how often it is read: a linear search would read it billions of times.
    AttributeKey<String> key =
        new AttributeKey<>() {
          @Override
          public String getKey() {
            compared.incrementAndGet();
            return "k";
          }

          @Override
          public AttributeType getType() {
            return AttributeType.STRING;
          }
        };
    for (int i = 0; i < 100_000; i++) {
      counter.add(
          1, key, Integer.toBinaryString(i | 1 << 17).replace("0", "Aa").replace("1", "BB"));
    }
    assertThat(compared.get()).isLessThan(100_000 * 500L);
    assertThat(points(reader.collectAllMetrics(), "c")).hasSize(100_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {"limited", "filtered", "removed"})
  void aMillionDistinctValuesLeaveTheHeapFlat(String name) {
    var fixture =
        new EngineFixture(
            2000, null, List.of(MetricView.matching("filtered").dropKeys("k").build()), reader);
    Counter counter = fixture.metrics.counter(name);
    LongCounter standard = fixture.meter.counterBuilder(name).build();
    long early = 0;
    for (int i = 0; i < 1_000_000; i += 2) {
      counter.add(1, KEY, "v" + i);
      standard.add(1, Attributes.of(KEY, "w" + i));
      if (name.equals("removed")) {
        counter.remove(AttributeSet.of(KEY, "v" + i));
      }
      early = i == 20_000 ? LiveHeap.bytes() : early;
    }
    assertThat(LiveHeap.bytes() - early).isLessThan(1_000_000);
    assertThat(values(reader, name).values().stream().mapToLong(Number::longValue).sum())
        .isEqualTo(1_000_000);
  }

  @Test
  void expiryNeverLeavesAnUpDownCounterOffBalance() throws Exception {
    var fixture = new EngineFixture(2000, Duration.ofMillis(1), List.of(), reader);
    List<UpDownCounter.Bound> levels =
        IntStream.range(0, 1000)
            .mapToObj(i -> fixture.metrics.upDownCounter("u").bind(AttributeSet.of(KEY, "v" + i)))
            .toList();
    Race.run(
        1,
        600_000,
        i -> levels.get(i % 1000).add(i / 1000 % 2 == 0 ? 1 : -1),
        () -> {
          fixture.clock.advance(Duration.ofSeconds(1));
          reader.collectAllMetrics();
        });
    assertThat(values(reader, "u").values()).allMatch(value -> value.longValue() == 0);
  }
}
