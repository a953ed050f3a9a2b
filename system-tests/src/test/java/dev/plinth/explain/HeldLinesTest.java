package dev.plinth.explain;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.read.ListAppender;
import ch.qos.logback.core.spi.FilterReply;
import dev.plinth.context.RequestContext;
import dev.plinth.httpclient.ResilientClients;
import dev.plinth.logz.Logz;
import dev.plinth.testing.LiveHeap;
import dev.plinth.xerrors.AppException;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.MarkerFactory;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** The lines of a request that fails, with {@code plinth.log.on-failure-level}. */
class HeldLinesTest {
  private static final int MEGABYTE = 1024 * 1024;

  private static final Logger slf4j = (Logger) LoggerFactory.getLogger(HeldLinesTest.class);
  private static final Logz log = Logz.of(HeldLinesTest.class);
  private static App app;

  private final List<WeakReference<Object>> watched = new ArrayList<>();

  @RestController
  static class Failing {
    volatile Runnable work = () -> {};

    @GetMapping("/fail")
    ResponseEntity<Void> fail() {
      try {
        work.run();
      } finally {
        MDC.clear();
      }
      return ResponseEntity.internalServerError().build();
    }

    @GetMapping("/status/{status}")
    ResponseEntity<Void> status(@PathVariable int status) {
      return ResponseEntity.status(status).build();
    }
  }

  @BeforeAll
  static void start() {
    app =
        new App(
            List.of(Failing.class),
            "plinth.log.on-failure-level=debug",
            "plinth.client.defaults.base-url=http://127.0.0.1:${local.server.port}",
            "plinth.client.defaults.max-attempts=1");
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  /** Runs the work in a request that fails, and returns that request's lines. */
  private static List<JsonNode> linesOf(Runnable work) throws Exception {
    app.bean(Failing.class).work = work;
    return app.lines(app.get("/fail").headers().firstValue("X-Request-ID").orElseThrow());
  }

  private static List<String> messages(List<JsonNode> lines) {
    return lines.stream().map(line -> line.path("msg").asString()).toList();
  }

  private <T> T watch(T object) {
    watched.add(new WeakReference<>(object));
    return object;
  }

  private void logObjectsInEveryPlace() {
    MDC.put("document", watch("x".repeat(MEGABYTE)));
    var failure =
        watch(AppException.notFound("no order").with("row", watch(new StringBuilder("row 7"))));
    failure.addSuppressed(watch(new IOException("not closed")));
    try (var field = RequestContext.withField("cart", watch(new StringBuilder("cart 1")));
        var own =
            Context.current().with(ContextKey.named("own"), watch(new Object())).makeCurrent()) {
      slf4j
          .atDebug()
          .addMarker(watch(MarkerFactory.getDetachedMarker("AUDIT")))
          .addKeyValue("order", watch(new StringBuilder("order 2")))
          .setCause(watch(new IllegalStateException("outer", failure)))
          .log("objects {}", watch(new StringBuilder("argument")));
    }
    MDC.clear();
  }

  @Test
  void aHeldLineKeepsNoObjectOfTheApplicationAndReadsLikeAWrittenOne() throws Exception {
    var alive = new AtomicLong(-1);
    List<JsonNode> lines =
        linesOf(
            () -> {
              for (Level level : new Level[] {Level.DEBUG, null}) {
                slf4j.setLevel(level);
                logObjectsInEveryPlace();
              }
              System.gc();
              alive.set(watched.stream().filter(one -> !one.refersTo(null)).count());
            });
    assertThat(alive).hasValue(0);
    assertThat(lines.get(1).toString())
        .contains("NOT_FOUND", "row 7", "cart 1", "order 2", "AUDIT", "not closed");
    assertThat(lines.get(1).properties().stream().skip(1))
        .as("all but the time")
        .containsExactlyElementsOf(lines.get(0).properties().stream().skip(1).toList());
  }

  @Test
  void theLinesOfOneRequestTakeLittleOfTheHeap() throws Exception {
    var growth = new AtomicLong(Long.MAX_VALUE);
    linesOf(
        () -> {
          long before = LiveHeap.bytes();
          for (int i = 0; i < 60; i++) {
            for (int key = 0; key < 20; key++) {
              MDC.put("key" + key, i + "x".repeat(15_000));
            }
            slf4j.debug("large");
          }
          MDC.clear();
          growth.set(LiveHeap.bytes() - before);
        });
    assertThat(growth).hasValueLessThan(4L * MEGABYTE);
  }

  @Test
  void anMdcThatDoesNotChangeCountsOnce() throws Exception {
    List<JsonNode> lines =
        linesOf(
            () -> {
              MDC.put("agent", "x".repeat(2_000));
              IntStream.range(0, 300).forEach(i -> slf4j.debug("line"));
            });
    assertThat(messages(lines)).filteredOn("line"::equals).hasSize(200);
  }

  @Test
  void aLargeLineIsCutAndPushesNoOtherOut() throws Exception {
    Object[] fields =
        IntStream.range(0, 8)
            .boxed()
            .flatMap(i -> Stream.of("field" + i, "x".repeat(20_000)))
            .toArray();
    List<JsonNode> lines =
        linesOf(
            () -> {
              Exception failure = new IOException("the root cause");
              for (int i = 0; i < 15; i++) {
                failure = new IllegalStateException("y".repeat(10_000), failure);
              }
              log.debug("small");
              log.with("order_id", 7).debug("many fields", fields);
              log.debug("many causes", failure);
            });
    assertThat(messages(lines))
        .containsExactly("small", "many fields", "many causes", "request completed");
    assertThat(lines.get(1).path("order_id").asInt()).isEqualTo(7);
    assertThat(lines.get(1).path("field7").asString())
        .startsWith("x".repeat(1_000))
        .endsWith("x...[truncated from 20000 chars]");
    assertThat(lines.get(2).path("stack").asString())
        .contains("Caused by: java.io.IOException: the root cause", "at dev.plinth.explain");
    assertThat(lines.get(3).has("debug_lines_dropped")).isFalse();
  }

  @Test
  void thousandsOfFieldsOrSuppressedExceptionsAreCutAndCounted() throws Exception {
    List<JsonNode> lines =
        linesOf(
            () -> {
              log.debug("small");
              var failure = new IllegalStateException("batch", new IOException("the root cause"));
              IntStream.range(0, 2_000).forEach(i -> failure.addSuppressed(new IOException("row")));
              log.debug("suppressed", failure);
              IntStream.range(0, 5_000).forEach(i -> MDC.put("key" + i, "value"));
              log.debug("fields");
            });
    assertThat(messages(lines)).startsWith("small", "suppressed", "fields");
    assertThat(lines.get(1).path("stack").asString()).contains("...[truncated]", "the root cause");
    JsonNode fields = lines.get(2);
    long shown = fields.propertyNames().stream().filter(key -> key.startsWith("key")).count();
    assertThat(shown + fields.path("fields_dropped").asLong()).isEqualTo(5_000);
  }

  @Test
  void aFieldThatLogsWhenItIsReadDoesNotRecurse() throws Exception {
    Object talkative =
        new Object() {
          @Override
          public String toString() {
            slf4j.debug("reading");
            return "read";
          }
        };
    List<JsonNode> lines =
        linesOf(
            () -> {
              try (var field = RequestContext.withField("cart", talkative)) {
                slf4j.debug("once");
              }
            });
    assertThat(messages(lines)).containsExactly("once", "request completed");
  }

  @Test
  void anAppenderOfTheApplicationGetsTheMdcTheMarkersAndTheException() throws Exception {
    var appender = new ListAppender<ILoggingEvent>();
    appender.start();
    slf4j.addAppender(appender);
    try {
      linesOf(
          () -> {
            MDC.put("shop", "north");
            slf4j.debug(
                MarkerFactory.getMarker("AUDIT"),
                "order {}",
                7,
                new IllegalStateException("outer", new IOException("inner")));
          });
    } finally {
      slf4j.detachAppender(appender);
    }
    var layout = new PatternLayout();
    layout.setContext(slf4j.getLoggerContext());
    layout.setPattern("%thread %X{shop} %X{traceId} %X{request_id} %marker %m %xEx");
    layout.start();
    ILoggingEvent event = appender.list.get(0);
    assertThat(layout.doLayout(event))
        .containsPattern(
            "^\\S+ north \\w{32} \\S+ AUDIT order 7 java.lang.IllegalStateException: outer")
        .contains("at dev.plinth.explain", "Caused by: java.io.IOException: inner");
    assertThat(((ThrowableProxy) event.getThrowableProxy()).getThrowable())
        .hasToString("java.lang.IllegalStateException: outer")
        .hasRootCauseMessage("inner");
  }

  @Test
  void aTurboFilterThatTheApplicationAddsLaterIsAskedOnceAndObeyed() throws Exception {
    List<String> asked = new CopyOnWriteArrayList<>();
    var filter =
        new TurboFilter() {
          @Override
          public FilterReply decide(
              Marker marker, Logger logger, Level level, String text, Object[] all, Throwable t) {
            if (!slf4j.equals(logger)) {
              return FilterReply.NEUTRAL;
            }
            if (text != null) {
              asked.add(text);
            }
            String reply = MDC.get("reply");
            return reply == null ? FilterReply.NEUTRAL : FilterReply.valueOf(reply);
          }
        };
    LoggerContext logback = slf4j.getLoggerContext();
    logback.addTurboFilter(filter);
    try {
      List<JsonNode> lines =
          linesOf(
              () -> {
                for (FilterReply reply : FilterReply.values()) {
                  MDC.put("reply", reply.name());
                  slf4j.debug("plain " + reply);
                  log.debug("logz " + reply);
                }
              });
      assertThat(messages(lines))
          .containsExactly(
              "plain ACCEPT", "logz ACCEPT", "plain NEUTRAL", "logz NEUTRAL", "request completed");
      assertThat(asked).doesNotHaveDuplicates().contains("plain NEUTRAL", "logz NEUTRAL");

      MDC.put("reply", "ACCEPT");
      log.debug("outside a request");
      assertThat(app.lines("outside a request")).hasSize(1);
    } finally {
      MDC.clear();
      logback.getTurboFilterList().remove(filter);
    }
  }

  @Test
  void theLinesOfAFailedCallAgreeOnTheCode() throws Exception {
    var client = app.bean(ResilientClients.class).get();
    assertCodes(
        () -> client.get().uri("/status/404").retrieve().toBodilessEntity(),
        "UNAVAILABLE",
        "NOT_FOUND");
    assertCodes(
        () -> client.get().uri("/status/500").retrieve().toBodilessEntity(),
        "UNAVAILABLE",
        "INTERNAL");
    assertCodes(
        () ->
            client
                .get()
                .uri("/status/200")
                .attribute(ResilientClients.TIMEOUT, Duration.ofNanos(1))
                .retrieve()
                .toBodilessEntity(),
        "DEADLINE_EXCEEDED",
        "INTERNAL");
  }

  private static void assertCodes(Runnable call, String answered, String ofTheCall)
      throws Exception {
    List<JsonNode> lines = linesOf(call);
    assertThat(lines)
        .filteredOn(line -> line.has("error_code"))
        .extracting(line -> line.path("error_code").asString())
        .containsExactly(answered, answered);
    assertThat(
            lines.get(messages(lines).indexOf("request failed")).path("downstream_code").asString())
        .isEqualTo(ofTheCall);
    assertThat(lines.get(messages(lines).indexOf("call completed")).path("level").asString())
        .isEqualTo("WARN");
  }
}
