package dev.plinth.logz;

import static dev.plinth.logz.LogCapture.SPAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.within;

import dev.plinth.context.RequestContext;
import dev.plinth.context.internal.RequestState;
import dev.plinth.internal.tracing.LastFailure;
import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.ErrorCode;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import java.io.EOFException;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

class JsonLogTest {
  private static final Logz log = Logz.of(JsonLogTest.class);
  private static final Logger slf4j = LoggerFactory.getLogger("some.library");

  private static LogCapture capture;

  @BeforeAll
  static void start() {
    capture = new LogCapture();
    capture.start(
        "plinth.log.format=JSON", "plinth.log.fields.region=eu", "logging.level.quiet=error");
  }

  @AfterAll
  static void stop() {
    capture.close();
  }

  @Test
  void aFailureThatIsLoggedAfterItsSpanHasEndedKeepsItsFields() {
    var failure = new IllegalStateException("no");
    LastFailure.note(failure, SPAN);
    assertThat(capture.lineOf(() -> log.error("failed", failure, "job", "sync")))
        .contains(entry("trace_id", SPAN.getTraceId()), entry("job", "sync"));
    assertThat(
            capture.lineOf(
                () -> slf4j.atError().addKeyValue("job", "sync").setCause(failure).log("failed")))
        .contains(entry("trace_id", SPAN.getTraceId()), entry("job", "sync"));
  }

  @Test
  void aFluentLineWhoseExceptionCannotBeReadKeepsItsFields() {
    var failure =
        new IllegalStateException() {
          @Override
          public String getMessage() {
            throw new UnsupportedOperationException();
          }
        };
    assertThat(
            capture.lineOf(
                () -> slf4j.atError().addKeyValue("job", "sync").setCause(failure).log("failed")))
        .contains(entry("error_type", failure.getClass().getName()), entry("job", "sync"));
  }

  @Test
  void onlyTheFiltersLoggerMayReplaceTheCodeOfAnException() {
    var failure = AppException.notFound("no");
    Logz recover = Logz.of("dev.plinth.httpmw.recover");
    assertThat(capture.lineOf(() -> recover.error("x", failure, "error_code", "UNAVAILABLE")))
        .containsEntry("error_code", "UNAVAILABLE")
        .doesNotContainKey("field.error_code");
    assertThat(capture.lineOf(() -> log.error("x", failure, "error_code", "UNAVAILABLE")))
        .containsEntry("error_code", "NOT_FOUND");
  }

  @Test
  void writesTheKeysOfTheWireFormatInOrder() {
    try (var a = new RequestState("r-1", "c-1", null, Map.of()).makeCurrent();
        var b = RequestContext.withField("job", "sync");
        var c = RequestContext.withFields(Map.of("tenant", "acme", "user_id", "ann"));
        var d = Span.wrap(SPAN).makeCurrent()) {
      var line =
          capture.lineOf(
              () ->
                  log.error(
                      "failed",
                      AppException.notFound("no"),
                      "n",
                      2,
                      "ok",
                      true,
                      "total",
                      new BigDecimal("1.50"),
                      "share",
                      0.1f));

      assertThat(line.keySet())
          .containsExactly(
              "time",
              "level",
              "logger",
              "msg",
              "request_id",
              "correlation_id",
              "trace_id",
              "span_id",
              "user_id",
              "tenant",
              "error",
              "error_type",
              "error_code",
              "stack",
              "region",
              "job",
              "n",
              "ok",
              "total",
              "share",
              "thread");
      assertThat(line)
          .contains(
              entry("level", "ERROR"),
              entry("logger", JsonLogTest.class.getName()),
              entry("msg", "failed"),
              entry("request_id", "r-1"),
              entry("trace_id", SPAN.getTraceId()),
              entry("span_id", SPAN.getSpanId()),
              entry("user_id", "ann"),
              entry("error", "no"),
              entry("error_type", AppException.class.getName()),
              entry("region", "eu"),
              entry("n", 2),
              entry("ok", true),
              entry("total", 1.5),
              entry("share", 0.1));
      assertThat((String) line.get("time"))
          .matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{3}Z");
      assertThat(Instant.parse((String) line.get("time")))
          .isCloseTo(Instant.now(), within(1, ChronoUnit.MINUTES));
    }
  }

  @Test
  void plainSlf4jGetsTheSameFormatAndContext() {
    try (var scope = RequestContext.withRequestId("r-2");
        var mdc = MDC.putCloseable("shard", "3")) {
      assertThat(
              capture.lineOf(
                  () ->
                      slf4j
                          .atWarn()
                          .addKeyValue("rows", 5)
                          .addKeyValue("token", "t")
                          .log("read {}", "x")))
          .contains(
              entry("msg", "read x"),
              entry("request_id", "r-2"),
              entry("shard", "3"),
              entry("rows", 5),
              entry("token", "***"));
    }
    assertThat(capture.lineOf(() -> slf4j.info("later"))).doesNotContainKeys("request_id", "shard");
  }

  @Test
  void levelsComeFromBootsProperties() {
    assertThat(capture.textOf(() -> Logz.of("quiet.one").warn("no"))).isEmpty();
    assertThat(capture.textOf(() -> log.debug("no"))).isEmpty();
    assertThat(capture.lineOf(() -> Logz.of("quiet.one").error("yes"))).containsEntry("msg", "yes");
  }

  @Test
  void aChildAddsFieldsAndContextWithoutChangingItsParent() {
    Context saved;
    try (var scope = RequestContext.withRequestId("r-3")) {
      saved = Context.current();
    }
    assertThat(
            capture.lineOf(
                () -> log.with("batch", 7, "n", 1).withContext(saved).info("resumed", "n", 2)))
        .contains(entry("batch", 7), entry("n", 2), entry("request_id", "r-3"));
    assertThat(capture.lineOf(() -> log.info("parent"))).doesNotContainKeys("batch", "request_id");
  }

  @Test
  @SuppressWarnings({"UnusedMethod", "EffectivelyPrivate"})
  void anyExceptionInTheChainAddsItsCodeAndFields() {
    var foreign =
        new RuntimeException("inner") {
          public int errorCode() {
            return 42;
          }

          public Map<String, Object> errorContext() {
            return Map.of("table", "orders", "id", 1, "password", "p");
          }
        };
    assertThat(capture.lineOf(() -> slf4j.error("x", new IOException(foreign))))
        .contains(entry("error_code", "42"), entry("table", "orders"), entry("password", "***"));
    assertThat(
            capture.lineOf(
                () ->
                    log.warn(
                        "x", AppException.wrap(ErrorCode.GONE, "outer", foreign).with("id", 2))))
        .contains(entry("error_code", "GONE"), entry("table", "orders"), entry("id", 2));
  }

  @Test
  void survivesOddArgumentsAndNulls() {
    assertThat(capture.lineOf(() -> log.info("x", "a", 1, "alone")))
        .contains(entry("a", 1), entry("unpaired", "alone"));
    assertThat(capture.lineOf(() -> log.info(null, null, 1, "b", null)))
        .contains(entry("msg", "null"), entry("null", 1), entry("b", null));
    assertThat(capture.lineOf(() -> log.info("{} stays", (Object[]) null)))
        .containsEntry("msg", "{} stays");
    assertThat(capture.lineOf(() -> slf4j.atInfo().addKeyValue(null, 1).log("x")))
        .containsEntry("null", 1);
  }

  @Test
  void aFieldNeverReplacesWhatTheLineItselfSays() {
    try (var scope = RequestContext.withRequestId("real")) {
      assertThat(
              capture.lineOf(
                  () -> log.info("hello", "msg", "mine", "level", 3, "request_id", "forged")))
          .contains(
              entry("msg", "hello"),
              entry("field.msg", "mine"),
              entry("level", "INFO"),
              entry("field.level", 3),
              entry("request_id", "real"),
              entry("field.request_id", "forged"));
      assertThat(capture.lineOf(() -> log.info("x", "request_id", "real")))
          .doesNotContainKey("field.request_id");
    }
  }

  @Test
  void theArgumentWinsOverTheMdc() {
    try (var mdc = MDC.putCloseable("k", "mdc")) {
      assertThat(capture.lineOf(() -> log.info("x", "k", "argument")))
          .containsEntry("k", "argument");
    }
  }

  @Test
  void numbersThatJsonLacksBecomeText() {
    assertThat(capture.lineOf(() -> log.info("x", "a", Double.NaN, "b", Float.NEGATIVE_INFINITY)))
        .contains(entry("a", "NaN"), entry("b", "-Infinity"));
  }

  @Test
  void survivesValuesThatThrowOrContainThemselves() {
    Object throwing =
        new Object() {
          @Override
          public String toString() {
            throw new AssertionError();
          }
        };
    List<Object> cyclic = new ArrayList<>();
    cyclic.add(Map.of("self", cyclic));
    record Box(Object content) {}

    var line =
        capture.lineOf(
            () -> log.info("x", "a", throwing, "b", cyclic, "c", new Box(cyclic), throwing, 1));
    assertThat((String) line.get("a")).endsWith("threw java.lang.AssertionError]");
    assertThat(line).containsEntry("b", "[{self=[circular]}]");
    assertThat((String) line.get("c")).endsWith("threw java.lang.StackOverflowError]");
    assertThat(capture.lineOf(() -> slf4j.atInfo().addKeyValue("a", throwing).log("x")))
        .containsKey("a");
  }

  @Test
  void survivesCyclicEndlessAndUnreadableExceptions() {
    var first = new RuntimeException("first");
    first.initCause(new RuntimeException("second", first));
    assertThat((String) capture.lineOf(() -> log.error("x", first)).get("stack"))
        .contains("second", "[circular]");

    Throwable deep =
        Stream.<Throwable>iterate(new IOException("root"), cause -> new IOException("link", cause))
            .skip(20_000)
            .findFirst()
            .orElseThrow();
    assertThat(capture.lineOf(() -> slf4j.error("x", deep)))
        .containsEntry("error_type", "java.io.IOException");

    var unreadable =
        new RuntimeException() {
          @Override
          public String getMessage() {
            throw new IllegalStateException();
          }
        };
    assertThat(capture.lineOf(() -> log.error("x", unreadable, "a", 1)))
        .contains(entry("a", 1), entry("error_type", unreadable.getClass().getName()));
    assertThat(capture.lineOf(() -> slf4j.error("x {}", 1, unreadable)))
        .containsEntry("msg", "x 1")
        .containsKey("stack");
  }

  @Test
  void loneSurrogatesAreReplacedAndKeysStayUnique() {
    assertThat(
            capture.lineOf(
                () -> log.info("a\ud800 \ud83d\ude00", "k\ud800", 1, "k\udc00", "\udc00")))
        .contains(entry("msg", "a\ufffd \ud83d\ude00"), entry("k\ufffd", "\ufffd"));
  }

  @Test
  void hugeValuesAreCutAndMarked() {
    String huge = "x".repeat(10_000_000);
    var line =
        capture.lineOf(
            () ->
                log.error(
                    huge,
                    new IOException(huge, new EOFException("root")),
                    "v",
                    huge,
                    "bytes",
                    new byte[10_000_000],
                    huge,
                    1));
    for (String key : List.of("msg", "v", "error")) {
      assertThat((String) line.get(key))
          .hasSize(16_384)
          .endsWith("...[truncated from 10000000 chars]");
    }
    assertThat((String) line.get("bytes")).endsWith("...[truncated]]");
    assertThat((String) line.get("stack")).contains("Caused by: java.io.EOFException: root");
    assertThat(capture.text().length()).isLessThan(100_000);
  }

  @Test
  void fieldsPastTheLimitAreCounted() {
    Object[] fields = IntStream.range(0, 200).boxed().flatMap(i -> Stream.of("k" + i, i)).toArray();
    assertThat(capture.lineOf(() -> log.info("x", fields)))
        .containsEntry("fields_dropped", 81)
        .containsKey("k118");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "password",
        "Authorization",
        "access_token",
        "refreshToken",
        "X-Api-Key",
        "db.PASSWORD",
        "client_secret",
        "Set-Cookie",
        "pwd",
        "jwt",
        "id.JWT",
        "api_keys",
        "password_confirmation",
        "passwordConfirm",
        "password2",
        "passwords[0]",
        "refresh_tokens",
        "signing_key",
        "authorizationHeader"
      })
  void masksSecretsWhereverTheyComeFrom(String key) {
    try (var mdc = MDC.putCloseable("mdc." + key, "hunter2");
        var scope = RequestContext.withField("context." + key, "hunter2")) {
      var line =
          capture.lineOf(
              () ->
                  log.info(
                      "x",
                      key,
                      "hunter2",
                      "nested",
                      List.of(Map.of(key, "hunter2")),
                      "token_count",
                      3));
      assertThat(line).contains(entry(key, "***"), entry("token_count", 3));
      assertThat(capture.text()).doesNotContain("hunter2");
    }
  }

  @Test
  void anyTextComesBackAsItWent() {
    var random = new Random(7);
    for (int i = 0; i < 2_000; i++) {
      int[] points =
          random
              .ints(random.nextInt(40), 0, i % 2 == 0 ? 0x100 : 0x110000)
              .filter(c -> c < 0xd800 || c > 0xdfff)
              .toArray();
      String text = new String(points, 0, points.length);
      assertThat(capture.lineOf(() -> log.info(text, "k" + text + "k", text)))
          .contains(entry("msg", text), entry("k" + text + "k", text));
    }
  }

  @Test
  void entriesAreMaskedLikeMaps() {
    assertThat(capture.lineOf(() -> log.info("m", "all", Map.of("cookies", "s3cret").entrySet())))
        .containsEntry("all", "[{cookies=***}]");
  }

  @Test
  void aLongChainKeepsItsCodeAndMarksItsCut() {
    Throwable chain = AppException.notFound("root");
    for (int i = 0; i < 80; i++) {
      chain = new IllegalStateException("link", chain);
    }
    Throwable top = chain;
    IntStream.range(0, 70).forEach(i -> top.addSuppressed(new IOException()));
    Map<String, Object> line = capture.lineOf(() -> log.error("m", top));
    assertThat(line).containsEntry("error_code", "NOT_FOUND");
    assertThat((String) line.get("stack"))
        .contains("Caused by: java.lang.IllegalStateException")
        .endsWith("Caused by: ...[truncated]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"max_tokens", "keys", "cache_key", "sha256", "password_changed", "bypass"})
  void keysThatOnlyLookSecretAreShown(String key) {
    assertThat(capture.lineOf(() -> log.info("x", key, "v"))).containsEntry(key, "v");
  }
}
