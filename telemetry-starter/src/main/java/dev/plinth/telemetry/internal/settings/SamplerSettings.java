package dev.plinth.telemetry.internal.settings;

import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.internal.settings.Settings;
import dev.plinth.telemetry.internal.settings.BootFallback.Named;
import dev.plinth.telemetry.internal.settings.TelemetryProperties.Sampling;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import java.util.Optional;

/** Chooses the sampler by Plinth's properties and the standard variables, or else by Boot's. */
final class SamplerSettings {
  private static final String SAMPLER = TelemetryProperties.PREFIX + ".traces.sampler";
  private static final String RATIO = TelemetryProperties.PREFIX + ".traces.sample-ratio";

  private SamplerSettings() {}

  /** The choices as Boot spells them. */
  private enum BootSampler {
    ALWAYS_ON(Sampling.ALWAYS_ON),
    ALWAYS_OFF(Sampling.ALWAYS_OFF),
    TRACE_ID_RATIO(Sampling.TRACEIDRATIO),
    PARENT_BASED_ALWAYS_ON(Sampling.PARENTBASED_ALWAYS_ON),
    PARENT_BASED_ALWAYS_OFF(Sampling.PARENTBASED_ALWAYS_OFF),
    PARENT_BASED_TRACE_ID_RATIO(Sampling.PARENTBASED_TRACEIDRATIO);

    private final Sampling sampling;

    BootSampler(Sampling sampling) {
      this.sampling = sampling;
    }
  }

  static Sampler read(
      TelemetryProperties.Traces traces, OtelVariables variables, BootFallback boot) {
    Settings settings = variables.settings();
    Optional<Named<Double>> ownRatio =
        settings
            .value(RATIO, Double.class)
            .map(value -> new Named<>(variables.describe(RATIO), value));
    Optional<Named<Double>> bootsRatio =
        boot.read(Double.class, "management.tracing.sampling.probability");
    ownRatio.or(() -> bootsRatio).ifPresent(SamplerSettings::checkRatio);
    double ratio = BootFallback.choose(ownRatio, bootsRatio).orElse(traces.sampleRatio());

    Sampling sampling = traces.sampler();
    Named<BootSampler> boots =
        boot.read(BootSampler.class, "management.opentelemetry.tracing.sampler").orElse(null);
    if (boots != null && boots.value().sampling != sampling) {
      if (settings.value(SAMPLER, Sampling.class).isPresent()) {
        BootFallback.warnIgnored(boots, variables.describe(SAMPLER));
      } else if (ownRatio.isPresent() && boots.value() != BootSampler.TRACE_ID_RATIO) {
        // Boot's sampler would leave Plinth's ratio without effect.
        BootFallback.warnIgnored(boots, ownRatio.get().name());
      } else {
        sampling = boots.value().sampling;
      }
    }
    return sampler(sampling, ratio);
  }

  private static void checkRatio(Named<Double> ratio) {
    InvalidSettingException.require(
        ratio.value() >= 0 && ratio.value() <= 1,
        ratio.name(),
        "is " + ratio.value(),
        "Set it to a share from 0 to 1, as in 0.25");
  }

  private static Sampler sampler(Sampling sampling, double ratio) {
    return switch (sampling) {
      case ALWAYS_ON -> Sampler.alwaysOn();
      case ALWAYS_OFF -> Sampler.alwaysOff();
      case TRACEIDRATIO -> Sampler.traceIdRatioBased(ratio);
      case PARENTBASED_ALWAYS_ON -> Sampler.parentBased(Sampler.alwaysOn());
      case PARENTBASED_ALWAYS_OFF -> Sampler.parentBased(Sampler.alwaysOff());
      case PARENTBASED_TRACEIDRATIO -> Sampler.parentBased(Sampler.traceIdRatioBased(ratio));
    };
  }
}
