package dev.plinth.telemetry.internal.delivery;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.Value;
import io.opentelemetry.api.trace.TraceState;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.metrics.data.ExponentialHistogramPointData;
import io.opentelemetry.sdk.metrics.data.HistogramPointData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.trace.data.EventData;
import io.opentelemetry.sdk.trace.data.LinkData;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Estimates, from above, the heap that an item holds. A character counts two bytes and takes three
 * at most on the wire, so a batch is never sent as more than one and a half times its weight.
 */
public final class Weights {
  private static final int ITEM = 512;
  private static final int PART = 96;
  private static final long BUCKET = 12;

  /** The weight holds for a {@link SpanSnapshot}; the SDK's own data can keep much more alive. */
  public static long of(SpanData span) {
    long weight = ITEM + text(span.getName()) + text(span.getStatus().getDescription());
    weight += of(span.getAttributes()) + of(span.getSpanContext().getTraceState());
    for (EventData event : span.getEvents()) {
      weight += ITEM + text(event.getName()) + of(event.getAttributes());
    }
    for (LinkData link : span.getLinks()) {
      weight += ITEM + of(link.getAttributes()) + of(link.getSpanContext().getTraceState());
    }
    return weight;
  }

  public static long of(LogRecordData record) {
    Value<?> body = record.getBodyValue();
    long weight = ITEM + (body == null ? 0 : text(body.asString()));
    return weight + of(record.getAttributes()) + of(record.getSpanContext().getTraceState());
  }

  static long of(MetricData metric) {
    return ITEM
        + text(metric.getDescription())
        + metric.getData().getPoints().stream().mapToLong(Weights::of).sum();
  }

  static long of(PointData point) {
    long weight = 2L * PART * (1 + point.getExemplars().size()) + of(point.getAttributes());
    if (point instanceof ExponentialHistogramPointData exponential) {
      return weight + BUCKET * exponential.getPositiveBuckets().getBucketCounts().size();
    }
    return weight
        + (point instanceof HistogramPointData fixed ? BUCKET * fixed.getCounts().size() : 0);
  }

  private static long of(TraceState state) {
    return state.isEmpty()
        ? 0
        : value(List.copyOf(state.asMap().keySet())) + value(List.copyOf(state.asMap().values()));
  }

  private static long of(Attributes attributes) {
    long[] weight = {0};
    attributes.forEach((key, value) -> weight[0] += key.getKey().length() + value(value));
    return weight[0];
  }

  private static long value(@Nullable Object value) {
    if (value instanceof String text) {
      return PART + text(text);
    }
    if (value instanceof List<?> items) {
      return PART + items.stream().mapToLong(Weights::value).sum();
    }
    return PART + (value instanceof Value<?> nested ? text(nested.asString()) : 0);
  }

  private static long text(String text) {
    return 2L * text.length();
  }
}
