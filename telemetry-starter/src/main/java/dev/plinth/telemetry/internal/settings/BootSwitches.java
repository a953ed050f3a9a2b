package dev.plinth.telemetry.internal.settings;

import dev.plinth.internal.settings.Settings;
import dev.plinth.telemetry.internal.settings.BootFallback.Named;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What Boot's two switches leave on. Each does what it does in Boot, unless one of Plinth's own
 * settings asks for what it would switch off.
 *
 * @param records false if no spans or log records are made; metrics are not affected
 * @param propagates false if trace headers are neither read nor sent
 */
record BootSwitches(boolean records, boolean propagates) {
  /** Boot's test support switches tracing off by itself, so tests do not obey the switches. */
  static final BootSwitches IN_TESTS = new BootSwitches(true, true);

  static final String TRACING = "management.tracing.export.enabled";
  static final String FORMER_TRACING = "management.tracing.enabled";

  private static final String PREFIX = TelemetryProperties.PREFIX + ".";

  static BootSwitches read(BootFallback boot, OtelVariables variables) {
    Settings settings = variables.settings();
    Stream<String> asksForRecording =
        Stream.concat(
            given(settings, "otlp.endpoint", "traces.otlp.endpoint", "logs.otlp.endpoint"),
            Stream.of("enabled", "console.enabled")
                .filter(key -> settings.flag(PREFIX + key, false)));
    Stream<String> asksForHeaders =
        Stream.concat(
            given(settings, "otlp.endpoint", "traces.otlp.endpoint"),
            Stream.of("propagators")
                .filter(key -> settings.value(PREFIX + key, String[].class).isPresent()));
    return new BootSwitches(
        isOn(boot.read(Boolean.class, "management.opentelemetry.enabled"), asksForRecording),
        isOn(tracing(boot), asksForHeaders));
  }

  /** Where both names agree, the former is returned, because the new one may be only its copy. */
  private static Optional<Named<Boolean>> tracing(BootFallback boot) {
    Optional<Named<Boolean>> inForce = boot.read(Boolean.class, TRACING, FORMER_TRACING);
    return boot.read(Boolean.class, FORMER_TRACING)
        .filter(former -> former.value().equals(inForce.orElseThrow().value()))
        .or(() -> inForce);
  }

  private static Stream<String> given(Settings settings, String... keys) {
    return Stream.of(keys).filter(key -> settings.value(PREFIX + key, String.class).isPresent());
  }

  private static boolean isOn(Optional<Named<Boolean>> boots, Stream<String> ownKeys) {
    if (boots.isEmpty() || boots.get().value()) {
      return true;
    }
    Optional<String> own = ownKeys.findFirst();
    own.ifPresent(key -> BootFallback.warnIgnored(boots.get(), PREFIX + key));
    return own.isPresent();
  }
}
