package dev.plinth.benchmarks.request;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** One way to run the service: the class path of a folder under stacks/, and settings. */
record Stack(String title, String folder, List<String> settings) {
  static final String BARE = "Bare Boot";
  static final String PLINTH = "Plinth";
  static final List<String> PEERS = List.of("OpenTelemetry's starter", "Boot's starter");
  static final String CACHED = " with a token cache";

  /** The receiver's URL is left to the property {@code collector}. */
  static List<Stack> all(Path publicKey) {
    Stack plinth =
        new Stack(
            PLINTH,
            "plinth",
            List.of(
                "plinth.telemetry.otlp.endpoint=${collector}",
                "plinth.telemetry.otlp.protocol=http/protobuf",
                "plinth.log.format=json",
                "plinth.http.auth.jwt.public-key=" + publicKey.toUri(),
                "plinth.http.auth.jwt.audience=items"));
    Stack secured =
        new Stack(
            "",
            "",
            List.of(
                "logging.structured.format.console=logstash",
                "spring.security.oauth2.resourceserver.jwt.public-key-location="
                    + publicKey.toUri(),
                "spring.security.oauth2.resourceserver.jwt.audiences=items"));
    Stack otel =
        new Stack(PEERS.get(0), "otel", secured.settings)
            .with(
                "",
                "otel.exporter.otlp.endpoint=${collector}",
                "otel.logs.exporter=none",
                "otel.instrumentation.logback-appender.enabled=false");
    Stack boot =
        new Stack(PEERS.get(1), "boot", secured.settings)
            .with(
                "",
                "management.tracing.sampling.probability=1",
                "management.observations.enable.spring.security=false",
                "management.opentelemetry.tracing.export.otlp.endpoint=${collector}/v1/traces",
                "management.otlp.metrics.export.url=${collector}/v1/metrics");
    String noLogExport = "plinth.telemetry.logs.exporter=none";
    return List.of(
        new Stack(BARE, "bare", List.of()),
        plinth.with("", noLogExport),
        otel,
        otel.with(CACHED, "token-cache=true"),
        boot,
        boot.with(CACHED, "token-cache=true"),
        plinth.with(", token cache off", noLogExport, "plinth.http.auth.token-cache.enabled=false"),
        plinth.with(", log export on"));
  }

  private Stack with(String suffix, String... more) {
    return new Stack(
        title + suffix, folder, Stream.concat(settings.stream(), Stream.of(more)).toList());
  }
}
