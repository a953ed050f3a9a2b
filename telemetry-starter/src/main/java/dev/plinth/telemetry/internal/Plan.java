package dev.plinth.telemetry.internal;

import static java.util.Objects.requireNonNull;

import dev.plinth.metric.internal.view.EngineSettings;
import dev.plinth.telemetry.internal.delivery.Batching;
import dev.plinth.telemetry.internal.delivery.Signal;
import dev.plinth.telemetry.internal.keep.Keeping;
import dev.plinth.telemetry.internal.otlp.Destination;
import io.opentelemetry.sdk.logs.LogLimits;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.DefaultAggregationSelector;
import io.opentelemetry.sdk.metrics.export.MetricReader;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SpanLimits;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Checked settings: all that is needed to start telemetry.
 *
 * @param recordsSpansAndLogs false if only metrics are recorded
 * @param destinations has no entry for a signal that is not sent
 */
public record Plan(
    boolean recordsSpansAndLogs,
    Resource resource,
    Tracing tracing,
    Measuring metrics,
    LogLimits logLimits,
    Map<Signal, Destination> destinations,
    Map<Signal, Batching> batching,
    Duration shutdownTimeout) {
  /** The {@code baggageTags} are the baggage that each span gets as attributes. */
  public record Tracing(
      Sampler sampler, List<String> baggageTags, SpanLimits limits, Keeping keeping) {}

  /** The form in which OTLP gets metrics, and the engine's settings for any readers. */
  public record Measuring(
      AggregationTemporalitySelector temporality,
      DefaultAggregationSelector aggregation,
      Function<List<MetricReader>, EngineSettings> engine) {}

  Batching batching(Signal signal) {
    return requireNonNull(batching.get(signal));
  }

  /** One line that says what is sent where. */
  String summary(boolean ownMeters) {
    Map<Signal, Destination> sent = new TreeMap<>(destinations);
    if (!ownMeters) {
      sent.remove(Signal.METRICS);
    }
    String prefix =
        recordsSpansAndLogs
            ? ""
            : "No spans or log records are recorded, because management.opentelemetry.enabled is false. ";
    if (sent.isEmpty()) {
      return prefix
          + "Nothing is sent over OTLP. To send, set plinth.telemetry.otlp.endpoint, and leave a signal's exporter at otlp";
    }
    Map<String, String> signals = new LinkedHashMap<>();
    sent.forEach((signal, to) -> signals.merge(to.toString(), signal.id(), (a, b) -> a + ", " + b));
    StringJoiner line = new StringJoiner("; ", prefix + "Sending ", "");
    signals.forEach((destination, ids) -> line.add(ids + " to " + destination));
    return line.toString();
  }
}
