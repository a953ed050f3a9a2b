package dev.plinth.telemetry.internal.settings;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.internal.compat.LibraryNames;
import dev.plinth.internal.compat.LibraryType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.autoconfigure.AutoConfigurationImportFilter;
import org.springframework.boot.autoconfigure.AutoConfigurationMetadata;
import org.springframework.boot.context.event.ApplicationEnvironmentPreparedEvent;
import org.springframework.context.ApplicationListener;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;

/** Keeps Boot's and OpenTelemetry's own starters from doing again what this one does. */
final class OtherStarters
    implements AutoConfigurationImportFilter,
        ApplicationListener<ApplicationEnvironmentPreparedEvent> {

  private static final String BOOTS_METRICS = "management.otlp.metrics.export.";
  private static final Map<String, Object> BOOTS_METRICS_OFF =
      Map.of(BOOTS_METRICS + "enabled", "false");
  private static final String BOOTS_VARIABLES = "openTelemetryEnvironmentVariables";
  private static final List<String> COVERED_INSTRUMENTATION =
      List.of(
          "spring-webmvc",
          "spring-webflux",
          "spring-web",
          "spring-scheduling",
          "runtime-telemetry");

  @Override
  public boolean[] match(@Nullable String[] classes, AutoConfigurationMetadata metadata) {
    boolean[] kept = new boolean[classes.length];
    for (int i = 0; i < classes.length; i++) {
      String name = requireNonNullElse(classes[i], "");
      // A second SDK would bring beans that Plinth takes for the application's: a sampler that
      // keeps a tenth, and processors around the exporters. Boot's exporters themselves stay.
      boolean secondSdk =
          name.contains(".OpenTelemetry") && name.matches(LibraryNames.BOOT_SDK_SET_UP);
      // Boot 4 takes two registries for a sign of its metrics module, and fails without it.
      boolean lacksModule =
          name.matches(LibraryNames.BOOT_4_WEB_OBSERVATIONS)
              && !LibraryType.BOOT_4_METRICS.isPresent();
      kept[i] = !secondSdk && !lacksModule;
    }
    return kept;
  }

  /** As defaults, which the application's own settings override. */
  @Override
  public void onApplicationEvent(ApplicationEnvironmentPreparedEvent event) {
    ConfigurableEnvironment settings = event.getEnvironment();
    Map<String, Object> defaults = new HashMap<>();
    for (String name : COVERED_INSTRUMENTATION) {
      defaults.put("otel.instrumentation." + name + ".enabled", "false");
    }
    if ("false".equalsIgnoreCase(settings.getProperty(BootSwitches.FORMER_TRACING))) {
      // Boot 4 makes its exporters by the new name alone, and Plinth obeys both names.
      defaults.put(BootSwitches.TRACING, "false");
    }
    boolean sendsMetrics = TelemetrySettings.sendsMetrics(settings);
    if (sendsMetrics || !settings.containsProperty(BOOTS_METRICS + "url")) {
      defaults.putAll(BOOTS_METRICS_OFF);
    }
    MutablePropertySources sources = settings.getPropertySources();
    sources.addLast(new MapPropertySource("plinthTelemetry", defaults));
    if (sendsMetrics && variablesSetUpBootsMetrics(sources)) {
      sources.addFirst(new MapPropertySource("plinthTelemetryMetrics", BOOTS_METRICS_OFF));
    }
  }

  /**
   * Boot 4.1 and later turn the standard variables into properties that outrank all others. Plinth
   * acts on the same variables, so Boot's registry would send the metrics a second time.
   */
  private static boolean variablesSetUpBootsMetrics(MutablePropertySources sources) {
    PropertySource<?> mapped = sources.get(BOOTS_VARIABLES);
    return mapped != null
        && (mapped.containsProperty(BOOTS_METRICS + "enabled")
            || mapped.containsProperty(BOOTS_METRICS + "url"));
  }
}
