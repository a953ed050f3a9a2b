package dev.plinth.sample;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.plinth.testing.AotBuild;
import dev.plinth.testing.Ports;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sample under Spring AOT. The HTTP starter's {@code AotGuardsIT} tests each guard. */
class AotIT {
  private static final String ORDER = "{\"sku\":\"lamp\",\"quantity\":1}";

  private static AotBuild sample;

  @BeforeAll
  static void build(@TempDir Path folder) throws Exception {
    sample =
        AotBuild.of(
            SampleApplication.class, folder, List.of("plinth.log.task-context.enabled=false"));
  }

  @Test
  void theBuildHasHintsForANativeImage() {
    assertThat(
            sample
                .folder()
                .resolve("resources/META-INF/native-image/group/sample/reachability-metadata.json"))
        .content()
        .contains(
            "LogProperties",
            "TelemetryProperties$Otlp",
            "ClientProperties$Options",
            "AuthProperties$Jwt",
            "RestClient$ResponseSpec");
  }

  @Test
  void theSampleRunsWithTheLimitAndTheMaskedKeysOfItsStart() throws Exception {
    try (AotBuild.Run app =
        sample.start(
            Map.of("PLINTH_HTTP_RATELIMIT_LIMIT", "2"),
            List.of(
                "plinth.log.task-context.enabled=false",
                "plinth.log.format=json",
                "plinth.log.masked-keys=cents",
                "plinth.telemetry.console.port=0",
                "plinth.http.rate-limit.skip-paths=/inventory/**"))) {
      await().untilAsserted(() -> assertThat(app.output()).contains("BOB="));
      Matcher alice = Pattern.compile("ALICE='Authorization: (.*)'").matcher(app.output());
      assertThat(alice.find()).isTrue();
      String[] headers = {"Content-Type", "application/json", "Authorization", alice.group(1)};

      assertThat(app.get("/orders").statusCode()).isEqualTo(401);
      assertThat(app.send("POST", "/orders", ORDER, headers).statusCode()).isEqualTo(201);
      await().untilAsserted(() -> assertThat(app.output()).contains("\"total_cents\":\""));
      assertThat(app.output()).doesNotContain("\"total_cents\":4900");
      assertThat(app.send("POST", "/orders", ORDER, headers).statusCode()).isEqualTo(429);
    }
  }

  @Test
  void theConsoleStaysClosedWhenTelemetryIsSwitchedOffAtRunTime() throws Exception {
    int port = Ports.free();
    try (AotBuild.Run app =
        sample.start(
            Map.of("OTEL_SDK_DISABLED", "true"),
            List.of(
                "plinth.log.task-context.enabled=false",
                "plinth.telemetry.console.port=" + port))) {
      assertThat(app.get("/orders").statusCode()).isEqualTo(401);
      assertThatThrownBy(() -> new Socket(InetAddress.getLoopbackAddress(), port).close())
          .isInstanceOf(ConnectException.class);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "false,false,plinth.telemetry.console.enabled is false",
    "true,true,plinth.log.task-context.enabled is true"
  })
  void aSwitchThatDiffersFromTheBuildStopsTheStart(
      boolean console, boolean taskContext, String message) throws Exception {
    try (AotBuild.Run app =
        sample.start(
            Map.of(),
            List.of(
                "plinth.telemetry.console.port=0",
                "plinth.telemetry.console.enabled=" + console,
                "plinth.log.task-context.enabled=" + taskContext))) {
      assertThat(app.output())
          .contains("APPLICATION FAILED TO START", message, "Spring AOT")
          .doesNotContain("Tomcat started");
    }
  }
}
