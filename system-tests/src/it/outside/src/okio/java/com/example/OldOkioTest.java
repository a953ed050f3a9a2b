package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testing.OtlpReceiver;
import io.opentelemetry.api.trace.Tracer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** A test dependency has made Maven choose an Okio that is too old for the exporter's OkHttp. */
@ExtendWith(OutputCaptureExtension.class)
class OldOkioTest {
  @EnableAutoConfiguration
  static class App {}

  private static OtlpReceiver exportOneSpan(OtlpReceiver.Transport transport) throws Exception {
    try (var collector = new OtlpReceiver(transport);
        var context =
            SpringApplication.run(
                App.class,
                "--plinth.telemetry.otlp.endpoint=" + collector.url(),
                "--plinth.telemetry.otlp.protocol=" + collector.protocol())) {
      context.getBean(Tracer.class).spanBuilder("work").startSpan().end();
      return collector;
    }
  }

  @Test
  void exportByHttpGoesOn(CapturedOutput output) throws Exception {
    assertThat(exportOneSpan(OtlpReceiver.Transport.HTTP).spans).hasSize(1);
    assertThat(output).containsPattern("WARN.*NoSuchMethodError.*sent with the JDK's HTTP client");
  }

  @Test
  void exportByGrpcNamesTheRemedy(CapturedOutput output) throws Exception {
    assertThat(exportOneSpan(OtlpReceiver.Transport.GRPC).spans).isEmpty();
    assertThat(output).containsPattern("ERROR.*NoSuchMethodError.*http/protobuf.*okio-jvm");
  }
}
