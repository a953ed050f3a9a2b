package dev.plinth.shutdown;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.plinth.logz.Logz;
import dev.plinth.testing.OtlpReceiver;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.proto.trace.v1.Status;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import tools.jackson.databind.json.JsonMapper;

/** Sends SIGTERM to a service whose requests outlast the graceful shutdown. */
class ShutdownIT {
  /** Virtual threads need JDK 21. On an older one, Boot ignores the setting. */
  private static final String JAVA =
      System.getProperty(
          "newest.java", Path.of(System.getProperty("java.home"), "bin", "java").toString());

  private static final List<String> PATHS = List.of("/blocked", "/begun", "/events", "/drains");

  @EnableAutoConfiguration
  @RestController
  static class App {
    private static final Logz log = Logz.of(App.class);
    private final CountDownLatch closing = new CountDownLatch(1);

    public static void main(String[] arguments) {
      SpringApplication.run(App.class, arguments);
    }

    @EventListener(ContextClosedEvent.class)
    void closing() {
      closing.countDown();
    }

    @GetMapping("/blocked")
    void blocked() throws InterruptedException {
      log.info("handling");
      new CountDownLatch(1).await();
    }

    @GetMapping("/begun")
    void begun(HttpServletResponse response) throws Exception {
      response.flushBuffer();
      log.info("handling");
      while (true) {
        response.getOutputStream().write('x');
        response.flushBuffer();
        Thread.sleep(20);
      }
    }

    @GetMapping("/events")
    SseEmitter events() throws IOException {
      var emitter = new SseEmitter(0L);
      emitter.send("hello");
      log.info("handling");
      return emitter;
    }

    @GetMapping("/drains")
    void drains() throws InterruptedException {
      log.info("handling");
      closing.await();
    }
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void eachRequestThatIsCutHasALineAndASpanThatSaySo(boolean virtual, @TempDir Path folder)
      throws Exception {
    Path log = folder.resolve("out.log");
    try (var collector = new OtlpReceiver(OtlpReceiver.Transport.GRPC)) {
      runAndStop(log, virtual, collector);
      assertThat(Files.readAllLines(log))
          .filteredOn(line -> line.contains("\"request completed\""))
          .extracting(line -> JsonMapper.shared().readValue(line, Map.class))
          .extracting(
              line ->
                  tuple(
                      line.get("route"),
                      line.get("status"),
                      line.get("aborted_by"),
                      line.get("level")))
          .containsExactlyInAnyOrder(
              tuple("/blocked", 503, "server", "ERROR"),
              tuple("/begun", 200, "server", "ERROR"),
              tuple("/events", 200, "server", "ERROR"),
              tuple("/drains", 200, null, "INFO"));
      assertThat(collector.spans)
          .filteredOn(span -> span.getKind() == Span.SpanKind.SPAN_KIND_SERVER)
          .extracting(
              Span::getName,
              span -> span.getStatus().getCode() == Status.StatusCode.STATUS_CODE_ERROR,
              span -> OtlpReceiver.toMap(span.getAttributesList()).get("error.type"))
          .containsExactlyInAnyOrder(
              tuple("GET /blocked", true, "shutdown"),
              tuple("GET /begun", true, "shutdown"),
              tuple("GET /events", true, "shutdown"),
              tuple("GET /drains", false, null));
    }
  }

  private static void runAndStop(Path log, boolean virtual, OtlpReceiver collector)
      throws Exception {
    Process service =
        new ProcessBuilder(
                JAVA,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                App.class.getName(),
                "--spring.config.name=none",
                "--server.port=0",
                "--server.address=127.0.0.1",
                "--spring.threads.virtual.enabled=" + virtual,
                "--spring.lifecycle.timeout-per-shutdown-phase=1s",
                "--plinth.log.format=json",
                "--plinth.telemetry.otlp.endpoint=" + collector.url())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    List<Socket> clients = new ArrayList<>();
    try {
      var started = Pattern.compile("Tomcat started on port (\\d+)");
      await().atMost(Duration.ofMinutes(2)).until(() -> Files.readString(log).contains("Started "));
      int port =
          Integer.parseInt(
              started.matcher(Files.readString(log)).results().findFirst().orElseThrow().group(1));
      for (String path : PATHS) {
        var client = new Socket(InetAddress.getLoopbackAddress(), port);
        clients.add(client);
        client
            .getOutputStream()
            .write(("GET " + path + " HTTP/1.1\r\nHost: a\r\n\r\n").getBytes(UTF_8));
      }
      await().until(() -> Files.readString(log).split("\"handling\"", -1).length > PATHS.size());
      service.destroy();
      assertThat(service.waitFor(1, TimeUnit.MINUTES)).isTrue();
    } finally {
      service.destroyForcibly();
      for (Socket client : clients) {
        client.close();
      }
    }
  }
}
