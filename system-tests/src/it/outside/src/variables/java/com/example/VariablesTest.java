package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testing.OtlpReceiver;
import io.micrometer.core.instrument.MeterRegistry;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

/** Boot's starter and Plinth both read the standard variables from the process's environment. */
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
}
