package dev.plinth.telemetry.internal.settings;

import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.telemetry.internal.delivery.Batching;
import dev.plinth.telemetry.internal.delivery.Signal;
import dev.plinth.telemetry.internal.settings.BootFallback.Named;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigProperties;
import java.time.Duration;
import java.util.Optional;

/** Works out how one signal is batched, from Plinth's settings or else from Boot's. */
record BatchSettings(OtelVariables variables, BootFallback boot, Signal signal) {

  /** The {@code interval} is that of Plinth's property, or its default. */
  Batching read(Duration interval, long bufferBytes) {
    return new Batching(
        interval(interval),
        bufferBytes,
        size("MAX_QUEUE_SIZE", "max-queue-size").orElse(Integer.MAX_VALUE),
        size("MAX_EXPORT_BATCH_SIZE", "max-batch-size").orElse(Batching.BATCH_ITEMS),
        timeout());
  }

  private Duration interval(Duration own) {
    String property = TelemetryProperties.PREFIX + "." + signal.id() + ".interval";
    Optional<Named<Duration>> boots = boots(Duration.class, "schedule-delay");
    if (boots.isEmpty()) {
      return own;
    }
    Duration delay = boots.get().value();
    Duration usable = OtelVariables.usable(delay, OtelVariables.SHORTEST_DELAY);
    if (variables.settings().value(property, Duration.class).isEmpty()) {
      return usable;
    }
    if (!usable.equals(own)) {
      BootFallback.warnIgnored(boots.get(), variables.describe(property));
    }
    return own;
  }

  private Optional<Integer> size(String variable, String key) {
    if (signal == Signal.METRICS) {
      return Optional.empty();
    }
    Optional<Named<Integer>> boots = boots(Integer.class, key);
    Optional<Integer> size =
        BootFallback.choose(
            variables.parsed(prefix() + variable, ConfigProperties::getInt, value -> value > 0),
            boots);
    if (size.isPresent() && size.get() <= 0) {
      throw new InvalidSettingException(
          boots.orElseThrow().name(), "is " + size.get(), "Set it to 1 or more");
    }
    return size;
  }

  private Duration timeout() {
    Optional<Duration> own =
        variables
            .parsed(
                prefix() + "EXPORT_TIMEOUT",
                ConfigProperties::getDuration,
                value -> !value.isNegative())
            .map(Named::value);
    return own.or(() -> boots(Duration.class, "timeout").map(Named::value))
        .map(value -> OtelVariables.usable(value, OtelVariables.NO_LIMIT))
        .orElse(OtelVariables.NO_LIMIT);
  }

  private String prefix() {
    return switch (signal) {
      case TRACES -> "OTEL_BSP_";
      case LOGS -> "OTEL_BLRP_";
      case METRICS -> "OTEL_METRIC_";
    };
  }

  private <T> Optional<Named<T>> boots(Class<T> type, String key) {
    return switch (signal) {
      case TRACES ->
          boot.read(
              type,
              "management.opentelemetry.tracing.export." + key,
              "management.tracing.opentelemetry.export." + key);
      case LOGS -> boot.read(type, "management.opentelemetry.logging.export." + key);
      case METRICS -> Optional.empty();
    };
  }
}
