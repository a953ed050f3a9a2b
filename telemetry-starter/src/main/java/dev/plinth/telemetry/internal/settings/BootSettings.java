package dev.plinth.telemetry.internal.settings;

import dev.plinth.internal.compat.LibraryType;
import dev.plinth.internal.settings.Settings;
import io.opentelemetry.api.baggage.propagation.W3CBaggagePropagator;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.context.propagation.TextMapSetter;
import io.opentelemetry.extension.trace.propagation.B3Propagator;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/**
 * What the application has told Boot's own observability. It holds unless Plinth is told otherwise.
 */
public final class BootSettings {
  private static final String PROPAGATION = "management.tracing.propagation.";

  private enum Format {
    B3_MULTI,
    B3,
    W3C
  }

  public static Map<String, String> commonTags(Environment environment) {
    return map(environment, "management.metrics.tags");
  }

  static Map<String, String> resourceAttributes(Environment environment) {
    return map(environment, "management.opentelemetry.resource-attributes");
  }

  private static Map<String, String> map(Environment environment, String property) {
    return Binder.get(environment)
        .bind(property, Bindable.mapOf(String.class, String.class))
        .orElseGet(Map::of);
  }

  public static boolean wantsOtelJvmNames(Environment environment) {
    String boots = environment.getProperty("management.observations.conventions", "");
    return new Settings(environment)
        .value("plinth.telemetry.metrics.jvm-names", TelemetryProperties.JvmNames.class)
        .map(names -> names == TelemetryProperties.JvmNames.OTEL)
        .orElse(boots.strip().matches("(?i)open[-_]?telemetry"));
  }

  /** Boot's tracing reads B3 too, unless it is told not to. */
  static TextMapPropagator propagator(Settings settings) {
    Optional<Format[]> both = settings.value(PROPAGATION + "type", Format[].class);
    Format[] w3c = {Format.W3C};
    Format[] read =
        both.or(() -> settings.value(PROPAGATION + "consume", Format[].class))
            .orElse(LibraryType.BOOT_TRACING.isPresent() ? Format.values() : w3c);
    Format[] written =
        both.or(() -> settings.value(PROPAGATION + "produce", Format[].class)).orElse(w3c);
    boolean baggage = settings.flag("management.tracing.baggage.enabled", true);
    return new Asymmetric(propagator(read, baggage), propagator(written, baggage));
  }

  /** Of several, the last one's trace counts, and so W3C's. */
  private static TextMapPropagator propagator(Format[] formats, boolean baggage) {
    List<TextMapPropagator> all = new ArrayList<>();
    for (Format format : new TreeSet<>(List.of(formats))) {
      all.add(
          switch (format) {
            case W3C -> W3CTraceContextPropagator.getInstance();
            case B3 -> B3Propagator.injectingSingleHeader();
            case B3_MULTI -> B3Propagator.injectingMultiHeaders();
          });
      if (format == Format.W3C && baggage) {
        all.add(W3CBaggagePropagator.getInstance());
      }
    }
    return TextMapPropagator.composite(all);
  }

  private record Asymmetric(TextMapPropagator reader, TextMapPropagator writer)
      implements TextMapPropagator {
    @Override
    public Collection<String> fields() {
      return writer.fields();
    }

    @Override
    public <C> void inject(Context context, @Nullable C carrier, TextMapSetter<C> setter) {
      writer.inject(context, carrier, setter);
    }

    @Override
    public <C> Context extract(Context context, @Nullable C carrier, TextMapGetter<C> getter) {
      return reader.extract(context, carrier, getter);
    }
  }
}
