package dev.plinth.telemetry.autoconfigure;

import static dev.plinth.telemetry.autoconfigure.TelemetryApps.app;
import static dev.plinth.telemetry.autoconfigure.TelemetryApps.assertOneOfEach;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testing.OtlpReceiver;
import dev.plinth.testing.Ports;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The export in a JVM of its own, where OkHttp is missing or cannot work. */
class SenderClassPathIT {
  @TempDir Path folder;

  static final class Job {
    private Job() {}

    public static void main(String[] settings) {
      app().withPropertyValues(settings).run(TelemetryApps::recordOneOfEach);
      // A clash can leave one of OkHttp's threads behind.
      System.exit(0);
    }
  }

  @Test
  void httpFallsBackToTheJdksClientWhenOkHttpCannotWork() throws Exception {
    try (var receiver = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      String output = runWithout("okio", receiver.url() + "/otlp");

      assertOneOfEach(receiver);
      assertThat(output).containsPattern("WARN.*OkHttp cannot work.*JDK's HTTP client");
    }
  }

  @Test
  void grpcLogsAnErrorWithTheRemedy() throws Exception {
    try (var receiver = new OtlpReceiver(OtlpReceiver.Transport.GRPC)) {
      assertThat(runWithout("okio", receiver.url()))
          .containsPattern("ERROR.*OkHttp cannot work.*http/protobuf.*okio-jvm");
    }
  }

  @Test
  void theJdksClientReachesAHostWithAnUnderscore() throws Exception {
    try (var receiver = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      runWithout("okhttp", "http://otel_collector:" + receiver.address().getPort() + "/a%20b");

      assertOneOfEach(receiver);
      assertThat(receiver.requests).anyMatch(sent -> sent.get(":path").equals("/a b/v1/traces"));
    }
  }

  @Test
  void tlsToSuchAHostNeedsOkHttpAndTheStartUpSaysSo() throws Exception {
    assertThat(runWithout("okhttp", "https://otel_collector:" + Ports.free() + "/otlp"))
        .contains("otlp.endpoint has a host name that the JDK cannot use with TLS");
  }

  /** Returns the output of a job that lacks the jars whose names start with the library's. */
  private String runWithout(String library, String endpoint) throws Exception {
    String classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(entry -> !new File(entry).getName().startsWith(library))
            .collect(joining(File.pathSeparator));
    Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 otel_collector localhost\n");
    Path output = folder.resolve("output");
    Process job =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Djdk.net.hosts.file=" + hosts,
                "-cp",
                classPath,
                Job.class.getName(),
                "plinth.telemetry.otlp.endpoint=" + endpoint)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(job.waitFor(1, TimeUnit.MINUTES)).isTrue();
    } finally {
      job.destroyForcibly();
    }
    return Files.readString(output);
  }
}
