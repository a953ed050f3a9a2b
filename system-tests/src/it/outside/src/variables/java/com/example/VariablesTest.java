package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testing.OtlpReceiver;
import io.micrometer.core.instrument.MeterRegistry;
import io.opentelemetry.api.trace.Tracer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** Boot's starter is beside Plinth, and both read the same variables and switches. */
class VariablesTest {
  @EnableAutoConfiguration
  static class App {}

  @Test
  void metricsAreSentOnce() throws Exception {
    assertThat(System.getenv("OTEL_METRICS_EXPORTER")).isEqualTo("otlp");
    try (var collector = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      try (var context =
          SpringApplication.run(
              App.class,
              "--plinth.telemetry.otlp.endpoint=" + collector.url(),
              "--plinth.telemetry.otlp.protocol=" + collector.protocol(),
              "--management.otlp.metrics.export.url=" + collector.url() + "/v1/metrics")) {
        context.getBean(MeterRegistry.class).counter("orders").increment();
      }

      assertThat(collector.metrics).filteredOn(one -> one.getName().equals("orders")).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "management.tracing.enabled=true,1",
    "management.tracing.enabled=false,0",
    "management.tracing.export.enabled=false,0",
    "management.opentelemetry.enabled=false,0"
  })
  void bootsOwnExporterObeysEachSwitch(String setting, int spans) throws Exception {
    try (var collector = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      try (var context =
          SpringApplication.run(
              App.class,
              "--" + setting,
              "--management.opentelemetry.tracing.export.otlp.endpoint="
                  + collector.url()
                  + "/v1/traces",
              "--management.otlp.metrics.export.url=" + collector.url() + "/v1/metrics")) {
        context.getBean(Tracer.class).spanBuilder("work").startSpan().end();
      }

      assertThat(collector.spans).hasSize(spans);
    }
  }
}
