package dev.plinth.telemetry.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;

/** Boot 4.1 and later turn the standard variables into properties that outrank all others. */
class OtherStartersTest {
  private static final String URL = "management.otlp.metrics.export.url";
  private static final String ENABLED = "management.otlp.metrics.export.enabled";

  private static String bootSendsMetrics(Map<String, Object> mapped, String... arguments) {
    var application = new SpringApplication(OtherStartersTest.class);
    application.setWebApplicationType(WebApplicationType.NONE);
    var environment = new StandardEnvironment();
    environment
        .getPropertySources()
        .addFirst(new MapPropertySource("openTelemetryEnvironmentVariables", mapped));
    application.setEnvironment(environment);
    try (var context = application.run(arguments)) {
      return context.getEnvironment().getProperty(ENABLED);
    }
  }

  @Test
  void theVariablesDoNotSwitchBootsRegistryOnBesidePlinths() {
    String endpoint = "http://127.0.0.1:1";

    assertThat(
            bootSendsMetrics(
                Map.of(ENABLED, "true", URL, endpoint + "/v1/metrics"),
                "--OTEL_EXPORTER_OTLP_ENDPOINT=" + endpoint))
        .isEqualTo("false");
    assertThat(bootSendsMetrics(Map.of(ENABLED, "true"), "--" + URL + "=" + endpoint))
        .isEqualTo("true");
  }
}
