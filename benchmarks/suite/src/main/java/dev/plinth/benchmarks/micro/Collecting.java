package dev.plinth.benchmarks.micro;

import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.sdk.common.export.MemoryMode;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import java.util.Collection;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.BenchmarkParams;

/** One cumulative collection. Half the series are a counter's and half a histogram's. */
@State(Scope.Benchmark)
public class Collecting {
  @Param("10000")
  public int setting;

  private InMemoryMetricReader reader = InMemoryMetricReader.create();

  @Setup
  public void fill(BenchmarkParams run) {
    if (run.getBenchmark().endsWith("Reusing")) {
      reader = InMemoryMetricReader.builder().setMemoryMode(MemoryMode.REUSABLE_DATA).build();
    }
    Meter meter =
        run.getBenchmark().endsWith("Plinth")
            ? Libraries.plinth(false, reader)
            : Libraries.otel(false, reader);
    LongCounter counter = meter.counterBuilder("requests").build();
    DoubleHistogram histogram = Libraries.histogram(meter);
    for (Labels labels : Labels.distinct(setting / 2)) {
      counter.add(1, labels.attributes());
      histogram.record(0.1, labels.attributes());
    }
  }

  @Benchmark
  public Collection<MetricData> collectPlinth() {
    return reader.collectAllMetrics();
  }

  @Benchmark
  public Collection<MetricData> collectOtel() {
    return reader.collectAllMetrics();
  }

  @Benchmark
  public Collection<MetricData> collectReusing() {
    return reader.collectAllMetrics();
  }
}
