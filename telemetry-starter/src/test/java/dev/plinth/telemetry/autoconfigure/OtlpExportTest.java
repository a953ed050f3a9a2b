package dev.plinth.telemetry.autoconfigure;

import static dev.plinth.telemetry.autoconfigure.TelemetryApps.app;
import static dev.plinth.telemetry.autoconfigure.TelemetryApps.assertOneOfEach;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import dev.plinth.testing.OtlpReceiver;
import dev.plinth.testing.OtlpReceiver.Transport;
import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.proto.metrics.v1.AggregationTemporality;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Nothing here flushes by hand: what arrives was sent by the shutdown. */
@ExtendWith(OutputCaptureExtension.class)
class OtlpExportTest {
  @TempDir static Path folder;
  private static KeyManager[] serverKeys;

  @BeforeAll
  static void makeCertificate() throws Exception {
    keytool("-genkeypair", "-keyalg", "EC", "-dname", "CN=test", "-ext", "san=ip:127.0.0.1");
    keytool("-exportcert", "-rfc", "-file", "server.pem");
    var keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(
        KeyStore.getInstance(folder.resolve("server.p12").toFile(), "changeit".toCharArray()),
        "changeit".toCharArray());
    serverKeys = keys.getKeyManagers();
  }

  private static void keytool(String... arguments) throws Exception {
    var command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
    command.addAll(List.of(arguments));
    command.addAll(
        List.of("-alias", "server", "-keystore", "server.p12", "-storepass", "changeit"));
    assertThat(new ProcessBuilder(command).directory(folder.toFile()).start().waitFor()).isZero();
  }

  private static ApplicationContextRunner sendingTo(OtlpReceiver receiver, String... variables) {
    return app(variables)
        .withPropertyValues(
            "plinth.telemetry.otlp.endpoint=" + receiver.url(),
            "plinth.telemetry.otlp.protocol=" + receiver.protocol());
  }

  @ParameterizedTest
  @EnumSource
  void sendsAllThreeSignalsWithHeadersAndGzip(Transport transport, CapturedOutput output)
      throws Exception {
    try (var receiver = new OtlpReceiver(transport)) {
      sendingTo(receiver)
          .withPropertyValues(
              "plinth.telemetry.otlp.headers.X-Key=hunter2",
              "plinth.telemetry.otlp.compression=gzip",
              "spring.application.name=shop")
          .run(TelemetryApps::recordOneOfEach);

      assertOneOfEach(receiver);
      assertThat(receiver.requests)
          .hasSize(3)
          .allSatisfy(
              headers ->
                  assertThat(headers)
                      .containsEntry("x-key", "hunter2")
                      .containsEntry(
                          transport == Transport.GRPC ? "grpc-encoding" : "content-encoding",
                          "gzip"));
      assertThat(receiver.resources)
          .allSatisfy(
              resource ->
                  assertThat(OtlpReceiver.toMap(resource.getAttributesList()))
                      .contains(
                          entry("service.name", "shop"),
                          entry("service.version", "unknown"),
                          entry("deployment.environment.name", "development")));
      assertThat(output)
          .contains("Sending traces, metrics, logs to " + receiver.url())
          .contains("Plinth exports log lines only with plinth-logz-spring-boot-starter")
          .doesNotContain("hunter2");
    }
  }

  @ParameterizedTest
  @EnumSource
  void aBareAddressMeansTlsAndTakesAnSslBundle(Transport transport) throws Exception {
    try (var receiver = new OtlpReceiver(transport, serverKeys)) {
      sendingTo(receiver)
          .withPropertyValues(
              "plinth.telemetry.otlp.endpoint=" + receiver.hostAndPort(),
              "plinth.telemetry.otlp.ssl-bundle=otlp",
              "spring.ssl.bundle.pem.otlp.truststore.certificate=file:"
                  + folder.resolve("server.pem"))
          .run(TelemetryApps::recordOneOfEach);
      assertOneOfEach(receiver);
    }
  }

  @Test
  void aCertificateIsTrustedOnlyOnceItIsNamed() throws Exception {
    try (var receiver = new OtlpReceiver(Transport.GRPC, serverKeys)) {
      String endpoint = "OTEL_EXPORTER_OTLP_ENDPOINT=" + receiver.hostAndPort();
      app(endpoint)
          .withPropertyValues("plinth.telemetry.shutdown-timeout=500ms")
          .run(TelemetryApps::recordOneOfEach);
      assertThat(receiver.requests).isEmpty();
      app(endpoint, "OTEL_EXPORTER_OTLP_CERTIFICATE=" + folder.resolve("server.pem"))
          .run(TelemetryApps::recordOneOfEach);
      assertOneOfEach(receiver);
    }
  }

  @Test
  void honoursTheStandardVariables() throws Exception {
    try (var receiver = new OtlpReceiver(Transport.GRPC);
        var traces = new OtlpReceiver(Transport.HTTP)) {
      app(
              "OTEL_EXPORTER_OTLP_ENDPOINT=" + receiver.hostAndPort(),
              "OTEL_EXPORTER_OTLP_INSECURE=true",
              "OTEL_EXPORTER_OTLP_HEADERS=Authorization=Basic%20a+b==, x-team = shared",
              "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=" + traces.url() + "/own/traces",
              "OTEL_EXPORTER_OTLP_TRACES_HEADERS=X-Team=own",
              "OTEL_LOGS_EXPORTER=none",
              "OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE=Delta",
              "OTEL_METRIC_EXPORT_INTERVAL=90000",
              "OTEL_RESOURCE_ATTRIBUTES=service.name=loses,k8s.Pod_name=a%2Cb",
              "OTEL_SERVICE_NAME=wins",
              "OTEL_SERVICE_VERSION=2",
              "OTEL_ENVIRONMENT=prod")
          .run(TelemetryApps::recordOneOfEach);

      assertThat(traces.spans).hasSize(1);
      assertThat(traces.requests.get(0))
          .contains(entry(":path", "/own/traces"), entry("x-team", "own"))
          .doesNotContainKey("authorization");
      assertThat(receiver.requests)
          .singleElement()
          .satisfies(
              headers ->
                  assertThat(headers)
                      .containsEntry("x-team", "shared")
                      .containsEntry("authorization", "Basic a+b=="));
      assertThat(receiver.metric("done").getSum().getAggregationTemporality())
          .isEqualTo(AggregationTemporality.AGGREGATION_TEMPORALITY_DELTA);
      assertThat(OtlpReceiver.toMap(receiver.resources.get(0).getAttributesList()))
          .contains(
              entry("service.name", "wins"),
              entry("service.version", "2"),
              entry("deployment.environment.name", "prod"),
              entry("k8s.Pod_name", "a,b"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "OTEL_RESOURCE_ATTRIBUTES=deployment.environment=production, production",
    "MANAGEMENT_OPENTELEMETRY_RESOURCEATTRIBUTES_DEPLOYMENT_ENVIRONMENT=production, production",
    "'OTEL_RESOURCE_ATTRIBUTES=deployment.environment=old,deployment.environment.name=new', new"
  })
  void theEnvironmentsFormerAttributeIsNotContradicted(String variable, String expected)
      throws Exception {
    try (var receiver = new OtlpReceiver(Transport.HTTP)) {
      sendingTo(receiver, variable).run(TelemetryApps::recordOneOfEach);

      assertThat(OtlpReceiver.toMap(receiver.resources.get(0).getAttributesList()))
          .containsKey("deployment.environment")
          .containsEntry("deployment.environment.name", expected);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "0s"})
  void aScheduleDelayOfZeroSendsWithoutWaitingForABatch(String zero, CapturedOutput output)
      throws Exception {
    try (var receiver = new OtlpReceiver(Transport.HTTP)) {
      sendingTo(
              receiver,
              "OTEL_BSP_SCHEDULE_DELAY=" + zero,
              "OTEL_BLRP_SCHEDULE_DELAY=" + zero,
              "OTEL_METRIC_EXPORT_INTERVAL=" + zero,
              "OTEL_EXPORTER_OTLP_TIMEOUT=" + zero,
              "OTEL_EXPORTER_OTLP_LOGS_TIMEOUT=99999999999999999999")
          .run(
              context -> {
                TelemetryApps.recordOneOfEach(context);
                await().until(() -> receiver.spans.size() + receiver.logs.size() == 2);
              });

      assertThat(output)
          .contains("OTEL_METRIC_EXPORT_INTERVAL=" + zero + " is not a value")
          .doesNotContain("SCHEDULE_DELAY");
    }
  }

  @Test
  void switchedOffKeepsTheBeansAndSendsNothing() throws Exception {
    try (var receiver = new OtlpReceiver(Transport.HTTP)) {
      sendingTo(receiver, "OTEL_SDK_DISABLED=TRUE").run(TelemetryApps::recordOneOfEach);
      sendingTo(receiver)
          .withPropertyValues("plinth.telemetry.enabled=false")
          .run(TelemetryApps::recordOneOfEach);
      assertThat(receiver.requests).isEmpty();
    }
  }

  @Test
  void aBurstFromAShortJobAndWhatBeansRecordWhileClosingAllArrive() throws Exception {
    try (var receiver = new OtlpReceiver(Transport.GRPC)) {
      sendingTo(receiver)
          .withBean(
              DisposableBean.class,
              () ->
                  () ->
                      GlobalOpenTelemetry.getTracer("job").spanBuilder("closing").startSpan().end())
          .run(
              context ->
                  IntStream.range(0, 10_000)
                      .forEach(
                          i ->
                              context.getBean(Tracer.class).spanBuilder("item").startSpan().end()));
      assertThat(receiver.spans.size()).isEqualTo(10_001);
    }
  }

  @Test
  void aCollectorThatNeverAnswersHoldsUpNeitherStartNorShutdown(CapturedOutput output)
      throws Exception {
    try (var silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      // Each export may take an hour, so the test ends only because nothing waits for one.
      app()
          .withPropertyValues(
              "plinth.telemetry.otlp.endpoint=http://127.0.0.1:" + silent.getLocalPort(),
              "plinth.telemetry.otlp.timeout=1h",
              "plinth.telemetry.shutdown-timeout=200ms")
          .run(TelemetryApps::recordOneOfEach);
      assertThat(output).contains("not all sent within 200 ms");
    }
  }
}
