package dev.plinth.explain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.plinth.httpclient.ResilientClients;
import dev.plinth.logz.Logz;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.http.ResponseEntity;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** What is kept of a request that sampling passed over. */
class FailedRequestTest {
  private static final String NO_SAMPLE = "plinth.telemetry.traces.sample-ratio=0";
  private static final String DEBUG = "plinth.log.on-failure-level=debug";

  @RestController
  static class Work {
    private static final Logger slf4j = LoggerFactory.getLogger(Work.class);

    private final JdbcTemplate jdbc;
    private final ResilientClients clients;

    Work(JdbcTemplate jdbc, ResilientClients clients) {
      this.jdbc = jdbc;
      this.clients = clients;
    }

    @GetMapping({"/work/{status}", "/skipped/{status}"})
    ResponseEntity<String> work(
        @PathVariable int status, @RequestParam(defaultValue = "0") int millis)
        throws InterruptedException {
      List<String> changing = new ArrayList<>(List.of("before"));
      if (slf4j.isDebugEnabled()) {
        slf4j.debug("held plain {}", changing);
      }
      slf4j
          .atDebug()
          .addKeyValue("password", "zq")
          .addKeyValue("list", changing)
          .log("held fluent");
      Logz.of(Work.class).debug("held logz", "token", "zq", "n", 1);
      slf4j.trace("held trace");
      LoggerFactory.getLogger("com.library").debug("held library");
      changing.set(0, "after");
      jdbc.execute("select 1");
      Thread.sleep(millis);
      return ResponseEntity.status(status)
          .body(clients.get().get().uri("/flag").retrieve().body(String.class));
    }

    @GetMapping("/flag")
    String flag(@RequestHeader String traceparent) {
      return traceparent.substring(53);
    }

    @GetMapping("/async")
    Callable<String> async(@RequestParam(defaultValue = "0") int large) {
      return () -> {
        IntStream.range(0, 2_000).forEach(i -> slf4j.debug("held {}", i));
        slf4j.debug("held large", new IllegalStateException("x".repeat(large)));
        throw new IllegalStateException("no");
      };
    }
  }

  private static App start(String... settings) {
    return new App(
        List.of(Work.class),
        Stream.concat(
                Stream.of(settings),
                Stream.of("plinth.client.defaults.base-url=http://127.0.0.1:${local.server.port}"))
            .toArray(String[]::new));
  }

  private static List<String> held(App app) {
    return app.lines("held ").stream().map(line -> line.path("msg").asString()).toList();
  }

  @Test
  void aFailedOrSlowOneIsExportedWholeAndMarked() throws Exception {
    try (App app =
        start(
            NO_SAMPLE,
            "plinth.telemetry.traces.keep.failed=true",
            "plinth.http.observe.skip-paths=/skipped/**")) {
      app.get("/work/200");
      app.get("/work/404");
      assertThat(app.send("/skipped/500").statusCode()).isEqualTo(500);
      assertThat(Integer.parseInt(app.get("/work/503").body(), 16) % 2)
          .as("the flag downstream")
          .isZero();
      // The inner request may end after the outer.
      await().until(() -> app.bean(InMemorySpanExporter.class).getFinishedSpanItems().size() >= 4);
      List<SpanData> spans = app.spansUpTo("GET /work/{status}");
      assertThat(spans)
          .extracting(SpanData::getName)
          .containsExactlyInAnyOrder("SELECT", "GET /flag", "GET /flag", "GET /work/{status}");
      assertThat(spans)
          .allMatch(
              span ->
                  "failed".equals(App.attribute(span, "plinth.kept"))
                      && !span.getSpanContext().isSampled());
      assertThat(held(app)).isEmpty();
    }
    try (App app = start(NO_SAMPLE, "plinth.telemetry.traces.keep.slower-than=50ms")) {
      app.get("/work/200?millis=60");
      assertThat(app.spansUpTo("GET /work/{status}"))
          .extracting(span -> App.attribute(span, "plinth.kept"))
          .containsOnly("slow");
    }
  }

  @Test
  void itsDebugLinesAreWrittenAsTheyWereAndNoOthers() throws Exception {
    try (App app = start(DEBUG)) {
      assertThat(Work.slf4j.isDebugEnabled()).isFalse();
      app.get("/work/200");
      app.get("/work/404");
      assertThat(held(app)).isEmpty();

      String id =
          app.get("/work/500?millis=100").headers().firstValue("X-Request-ID").orElseThrow();
      assertThat(held(app)).containsExactly("held plain [before]", "held fluent", "held logz");
      List<JsonNode> lines = app.lines("held ");
      assertThat(lines.toString())
          .doesNotContain("zq", "after")
          .contains("\"token\":\"***\"", "\"password\":\"***\"");
      Instant ended = Instant.parse(app.lines("\"status\":500").get(0).path("time").asString());
      assertThat(lines)
          .allSatisfy(
              line -> {
                assertThat(line.path("request_id").asString()).isEqualTo(id);
                assertThat(line.path("level").asString()).isEqualTo("DEBUG");
                assertThat(Instant.parse(line.path("time").asString()))
                    .isBefore(ended.minusMillis(90));
              });
    }
  }

  @Test
  void theLatestAreHeldOnAnyThread() throws Exception {
    try (App app = start(DEBUG)) {
      app.get("/async");
      assertThat(held(app)).hasSize(200).endsWith("held 1999", "held large");
      assertThat(app.lines("request completed").get(0).path("debug_lines_dropped").asInt())
          .isEqualTo(1_801);
      app.get("/async?large=200000");
      assertThat(held(app))
          .as("a large line is cut, and costs no other its place")
          .hasSize(400)
          .endsWith("held 1999", "held large");
    }
  }

  @Test
  void theLevelAndThePackagesCanBeChosenAndAWrittenLineComesOnce() throws Exception {
    try (App app =
        start(
            "plinth.log.on-failure-level=trace",
            "plinth.log.on-failure-packages=com.library,dev.plinth.explain",
            "logging.level.dev.plinth.explain=debug")) {
      app.get("/work/500");
      assertThat(held(app))
          .containsExactly(
              "held plain [before]", "held fluent", "held logz", "held trace", "held library");
    } finally {
      LoggingSystem.get(getClass().getClassLoader()).setLogLevel("dev.plinth.explain", null);
    }
  }
}
