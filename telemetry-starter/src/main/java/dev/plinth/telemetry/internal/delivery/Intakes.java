package dev.plinth.telemetry.internal.delivery;

import dev.plinth.metric.internal.aggregate.CollectedMetric;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.LogRecordProcessor;
import io.opentelemetry.sdk.logs.ReadWriteLogRecord;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.DefaultAggregationSelector;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The SDK's three interfaces, each in front of a {@link Delivery}. */
public final class Intakes {
  private static final long MAX_SLICE_BYTES = 256 * 1024;

  /** A processor that looks at spans only as they end. */
  public interface EndedSpans extends SpanProcessor {
    @Override
    default void onStart(Context parent, ReadWriteSpan span) {}

    @Override
    default boolean isStartRequired() {
      return false;
    }

    @Override
    default boolean isEndRequired() {
      return true;
    }
  }

  /**
   * The {@code hooks} give the span to send, or null for none. They run once for all deliveries.
   */
  public record Spans(
      List<Delivery<SpanData>> deliveries, Function<SpanData, @Nullable SpanData> hooks)
      implements EndedSpans {
    @Override
    public void onEnd(ReadableSpan span) {
      if (span.getSpanContext().isSampled() && !deliveries.isEmpty()) {
        send(span.toSpanData());
      }
    }

    public void send(SpanData span) {
      SpanData filtered = hooks.apply(span);
      if (filtered == null) {
        return;
      }
      SpanData data = SpanSnapshot.of(filtered);
      for (int i = 0; i < deliveries.size(); i++) {
        deliveries.get(i).offer(data, Weights.of(data), 1);
      }
    }

    @Override
    public CompletableResultCode forceFlush() {
      return CompletableResultCode.ofAll(deliveries.stream().map(Delivery::flush).toList());
    }
  }

  public record Logs(Delivery<LogRecordData> delivery) implements LogRecordProcessor {
    @Override
    public void onEmit(Context context, ReadWriteLogRecord record) {
      LogRecordData data = AttributeLists.copied(record);
      delivery.offer(data, Weights.of(data), 1);
    }

    @Override
    public CompletableResultCode forceFlush() {
      return delivery.flush();
    }
  }

  /** Takes each collection, in slices that fit a batch, in the form that the exporter wants. */
  public record Points(
      Delivery<MetricData> delivery,
      AggregationTemporalitySelector temporality,
      DefaultAggregationSelector aggregation)
      implements MetricExporter {
    @Override
    public CompletableResultCode export(Collection<MetricData> metrics) {
      for (MetricData metric : metrics) {
        List<PointData> slice = new ArrayList<>();
        long bytes = 0;
        for (Iterator<? extends PointData> points = metric.getData().getPoints().iterator();
            points.hasNext(); ) {
          PointData point = points.next();
          slice.add(point);
          bytes += Weights.of(point);
          if (bytes >= MAX_SLICE_BYTES || !points.hasNext()) {
            MetricData part = CollectedMetric.withPoints(metric, slice);
            delivery.offer(part, Weights.of(part), slice.size());
            slice = new ArrayList<>();
            bytes = 0;
          }
        }
      }
      delivery.flush();
      return CompletableResultCode.ofSuccess();
    }

    @Override
    public CompletableResultCode flush() {
      return delivery.flush();
    }

    @Override
    public CompletableResultCode shutdown() {
      return delivery.stop();
    }

    @Override
    public AggregationTemporality getAggregationTemporality(InstrumentType kind) {
      return temporality.getAggregationTemporality(kind);
    }

    @Override
    public Aggregation getDefaultAggregation(InstrumentType kind) {
      return aggregation.getDefaultAggregation(kind);
    }
  }
}
