package dev.plinth.sample;

import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jwt.SignedJWT;
import dev.plinth.httpauth.Authenticated;
import dev.plinth.httpauth.TokenVerifier;
import dev.plinth.httpauth.internal.token.Issuers;
import dev.plinth.httpclient.HttpCallException;
import dev.plinth.httpclient.ResilientClients;
import dev.plinth.httpmw.internal.ratelimit.MemoryRateStore;
import dev.plinth.logz.Logz;
import dev.plinth.logz.internal.LogExport;
import dev.plinth.metric.Counter;
import dev.plinth.metric.Metrics;
import dev.plinth.rbac.internal.Keys;
import dev.plinth.rbac.internal.masks.MemoryPermissionCache;
import dev.plinth.telemetry.internal.console.ConsoleServer;
import dev.plinth.telemetry.internal.delivery.Signal;
import dev.plinth.telemetry.internal.otlp.Endpoint;
import dev.plinth.testing.OtlpReceiver;
import dev.plinth.xerrors.AppException;
import io.micrometer.core.instrument.MeterRegistry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.data.SpanData;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import java.math.BigInteger;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * The limits of docs/limits.md at ten times their size, in a JVM of 128 MB. Each test has a sample
 * of its own, with its console on and its collector away.
 */
class LimitsCheck {
  private final Excess excess = new Excess();
  private final OtlpReceiver collector = new OtlpReceiver(OtlpReceiver.Transport.HTTP);
  private final Sample sample;
  private final Path log;

  @RestController
  static class Routes {
    record Names(List<@NotBlank String> names) {}

    @PostMapping("/inventory/names")
    void names(@Valid @RequestBody Names names) {}

    @GetMapping("/inventory/causes")
    void causes() {
      RuntimeException failure = AppException.notFound("deep down");
      for (int i = 0; i < 320; i++) {
        failure = new CompletionException("around", failure);
      }
      throw failure;
    }

    @GetMapping("/inventory/long-message")
    void longMessage() {
      throw new IllegalStateException("m".repeat(10 << 20));
    }

    @GetMapping("/inventory/payload")
    void payload() {
      throw new FailureWithPayload();
    }

    @GetMapping("/inventory/state/**")
    int state() {
      return Span.current().getSpanContext().getTraceState().size();
    }
  }

  private static final class FailureWithPayload extends RuntimeException {
    private static final long serialVersionUID = 1L;

    @SuppressWarnings("UnusedVariable") // It is only there to take up heap.
    final byte[] payload = new byte[1 << 20];
  }

  LimitsCheck(@TempDir Path folder) throws Exception {
    assertThat(Runtime.getRuntime().maxMemory()).isLessThanOrEqualTo(128 << 20);
    collector.close();
    log = folder.resolve("log");
    System.clearProperty("LOG_FILE");
    sample =
        new Sample(
            "spring.main.sources=" + Routes.class.getName(),
            "plinth.telemetry.otlp.endpoint=" + collector.url(),
            "plinth.telemetry.otlp.protocol=" + collector.protocol(),
            "plinth.telemetry.shutdown-timeout=1s",
            "plinth.client.services.big.base-url=" + excess.url(),
            "plinth.client.services.big.retry-delay=1ms",
            "plinth.client.services.big.max-connections=5",
            "plinth.http.auth.issuers.large.issuer=large",
            "plinth.http.auth.issuers.large.audience=orders",
            "plinth.http.auth.issuers.large.jwks-uri=" + excess.url() + "/body",
            "plinth.http.auth.issuers.many.issuer=many",
            "plinth.http.auth.issuers.many.audience=orders",
            "plinth.http.auth.issuers.many.jwks-uri=" + excess.url() + "/keys",
            "plinth.http.auth.tenant-header=X-Tenant-ID",
            "plinth.http.auth.max-token-size=8KB",
            "plinth.log.format=json",
            "logging.threshold.console=off",
            "logging.file.name=" + log,
            "logging.logback.rollingpolicy.max-file-size=10GB",
            "server.max-http-request-header-size=256KB");
  }

  @AfterEach
  void theServiceStillWorks() throws Exception {
    try (excess;
        collector;
        sample) {
      assertThat(sample.order("book").statusCode()).isEqualTo(201);
    }
  }

  /** Waits for it. */
  private String lineWith(String text) {
    return await()
        .atMost(Duration.ofSeconds(30))
        .until(
            () -> {
              try (Stream<String> lines = Files.lines(log)) {
                return lines.filter(line -> line.contains(text)).findFirst();
              }
            },
            Optional::isPresent)
        .orElseThrow();
  }

  private JsonNode console(String question) throws Exception {
    return JsonMapper.shared()
        .readTree(
            sample
                .send(
                    HttpRequest.newBuilder(
                        URI.create(
                            sample.context.getBean(ConsoleServer.class).url() + "api/" + question)))
                .body());
  }

  @Test
  void logLines() {
    Logz logz = Logz.of("limits");
    Object deep = "core";
    for (int i = 0; i < 80; i++) {
      deep = List.of(deep);
    }
    Throwable chain = AppException.notFound("too deep to be found");
    for (int i = 0; i < 10_000; i++) {
      chain = new IllegalStateException(i < 9_990 ? "link" : "l".repeat(20_480), chain);
      chain.setStackTrace(
          Collections.nCopies(i < 9_360 ? 0 : 1_000, chain.getStackTrace()[0])
              .toArray(StackTraceElement[]::new));
    }
    for (int i = 0; i < 640; i++) {
      chain.addSuppressed(new IllegalStateException("beside"));
    }

    logz.error(
        "large " + "m".repeat(163_840),
        chain,
        "k".repeat(2_560),
        "v".repeat(163_840),
        "deep",
        deep,
        "many",
        Collections.nCopies(10_000, 1),
        "digits",
        BigInteger.TEN.pow(1_000));
    logz.info("wide", IntStream.range(0, 2_400).boxed().toArray());
    LogExport.hold();
    IntStream.range(0, 100_000).forEach(i -> logz.info("held"));
    LogExport.release();
    IntStream.range(0, 50_000).forEach(i -> logz.info("new key", "key" + i, "v".repeat(2_000)));

    assertThat(lineWith("\"large "))
        .hasSizeLessThan(140_000)
        .contains(
            "truncated from 163840",
            "truncated from 2560",
            "1, ...[truncated]]",
            "\"digits\":\"1000")
        .doesNotContain("core]", "error_code");
    assertThat(lineWith("\"wide\"")).contains("\"fields_dropped\":1080");
    assertThat(lineWith("start-up lines")).contains("only the first 10000");
    assertThat(lineWith("The oldest log records")).contains("WARN");
  }

  @Test
  void spans() throws Exception {
    Tracer tracer = sample.context.getBean(Tracer.class);
    Span root = tracer.spanBuilder("root").startSpan().setAttribute("text", "t".repeat(655_360));
    IntStream.range(0, 1_280)
        .forEach(
            i -> root.setAttribute("key" + i, i).addEvent("event").addLink(root.getSpanContext()));
    root.end();

    for (int i = 0; i < 100_000; i++) {
      tracer
          .spanBuilder("span")
          .setSpanKind(SpanKind.SERVER)
          .setParent(Context.root().with(root))
          .setAttribute("text", i + "t".repeat(700))
          .startSpan()
          .end();
    }

    SpanData kept = ((ReadableSpan) root).toSpanData();
    assertThat(
            List.of(kept.getAttributes().size(), kept.getEvents().size(), kept.getLinks().size()))
        .containsOnly(128);
    assertThat(kept.getAttributes().get(stringKey("text"))).hasSize(65_536);
    assertThat(lineWith("The oldest spans")).contains("WARN");
    assertThat(console("requests").get("rows")).hasSize(200);
    assertThat(console("trace?id=" + kept.getTraceId()).get("spans").findValuesAsString("name"))
        .hasSize(500)
        .doesNotContain("root");
    collector.start();
    await().atMost(Duration.ofSeconds(30)).until(() -> collector.spans.size() > 5_120);
    assertThat(collector.sizes).allMatch(size -> size <= 3 << 20).hasSizeGreaterThan(10);
  }

  @Test
  void failuresThatTogetherExceedTheHeap() throws Exception {
    for (int i = 0; i < 24; i++) {
      assertThat(sample.send(sample.request("/inventory/long-message")).statusCode())
          .isEqualTo(500);
    }
    for (int i = 0; i < 336; i++) {
      assertThat(sample.send(sample.request("/inventory/payload")).statusCode()).isEqualTo(500);
    }

    assertThat(console("errors").findValuesAsString("count")).containsExactly("336", "24");
  }

  @Test
  void metrics() {
    Metrics metrics = sample.context.getBean(Metrics.class);
    MeterRegistry registry = sample.context.getBean(MeterRegistry.class);
    Counter counter = metrics.counter("wide");

    for (int i = 0; i < 200_000; i++) {
      counter.add(1, stringKey("id"), "id" + i);
      registry.counter("tagged", "id", "id" + i).increment();
      metrics.counter("instrument" + i / 2).add(1);
    }

    assertThat(lineWith("Metric wide")).contains("limit of 2000 series");
    assertThat(lineWith("Metric instrument")).contains("10000 instruments");
    assertThat(registry.getMeters()).hasSize(20_000);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> Endpoint.parse("http://c/" + "p".repeat(20_480), null, false, Signal.LOGS, true));
  }

  @Test
  void requests() throws Exception {
    for (String state :
        List.of(
            IntStream.range(0, 320).mapToObj(i -> "k" + i + "=v").collect(joining(",")),
            "k=" + "v".repeat(2_560))) {
      HttpResponse<String> response =
          sample.send(
              sample
                  .request("/inventory/state/" + "p".repeat(10_240))
                  .header("X-Request-ID", "i".repeat(1_280))
                  .header("User-Agent", "u".repeat(10_240))
                  .header("traceparent", "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01")
                  .header("tracestate", state));

      assertThat(response.body()).isEqualTo("0");
      assertThat(response.headers().firstValue("X-Request-ID")).contains("i".repeat(128));
    }
    assertThat(lineWith("\"user_agent\":\"uuu")).hasSizeLessThan(5_000);
    assertThat(sample.send(sample.request("/inventory/causes")).statusCode()).isEqualTo(500);
    String names =
        JsonMapper.shared().writeValueAsString(Map.of("names", Collections.nCopies(1_000, "")));
    assertThat(
            JsonMapper.shared()
                .readTree(
                    sample
                        .send(
                            sample
                                .request("/inventory/names")
                                .header("Content-Type", "application/json")
                                .POST(HttpRequest.BodyPublishers.ofString(names)))
                        .body())
                .get("fields"))
        .hasSize(100);
  }

  @Test
  void tokensAndKeys() throws Exception {
    assertThat(
            sample
                .send(
                    sample
                        .request("/orders/1")
                        .header("Authorization", "Bearer " + "t".repeat(81_920)))
                .body())
        .contains("The token is too long");
    HttpResponse<String> foreign =
        sample.send(
            sample
                .request("/orders/1")
                .header("Authorization", sample.bearer("bob", 1))
                .header("X-Tenant-ID", "t".repeat(2_560)));
    assertThat(foreign.statusCode()).isEqualTo(403);
    assertThat(lineWith("/body")).contains("too large");
    await().until(() -> statusWithKey("99") == 404);
    assertThat(statusWithKey("999")).isEqualTo(401);
    assertThat(Keys.escape("k".repeat(2_000))).hasSize(65);
  }

  private int statusWithKey(String id) throws Exception {
    var token =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.ES256).keyID(id).build(),
            SampleProcess.claims("bob").issuer("many").audience("orders").build());
    token.sign(new ECDSASigner(excess.key));
    return sample
        .send(sample.request("/orders/0").header("Authorization", "Bearer " + token.serialize()))
        .statusCode();
  }

  @Test
  void calls() throws Exception {
    RestClient client = sample.context.getBean(ResilientClients.class).get("big");

    HttpCallException error =
        catchThrowableOfType(
            HttpCallException.class,
            () ->
                client.put().uri("/error").body(new byte[10 << 20]).retrieve().body(String.class));
    assertThat(error.body()).hasSize(4_096);
    assertThat(excess.uploads).containsExactly(10L << 20, 10L << 20, 10L << 20);
    assertThat(
            Stream.of("/body", "/headers", "/header", "/loop")
                .map(
                    path ->
                        catchThrowableOfType(
                                HttpCallException.class,
                                () -> client.get().uri(path).retrieve().body(byte[].class))
                            .reason()
                            .name()))
        .containsExactly("TOO_LARGE", "NETWORK", "NETWORK", "STATUS");

    ExecutorService callers = Executors.newCachedThreadPool();
    for (Future<?> call :
        callers.invokeAll(
            Collections.nCopies(
                50, () -> client.get().uri("/slow").retrieve().toBodilessEntity()))) {
      call.get();
    }
    callers.shutdown();
    assertThat(excess.slowCallers).hasSizeLessThanOrEqualTo(5);

    client.get().uri("/" + "t".repeat(2_000)).retrieve().toBodilessEntity();
    for (int i = 0; i < 1_000; i++) {
      client
          .get()
          .uri(
              "/"
                  + Integer.toString(i)
                      .chars()
                      .mapToObj(digit -> Character.toString('a' + digit - '0'))
                      .collect(joining()))
          .retrieve()
          .toBodilessEntity();
    }
    String scraped =
        sample
            .send(sample.request("/metrics").header("Authorization", sample.bearer("ops", 0)))
            .body();
    assertThat(scraped).contains("error_type=\"too_many_redirects\"").doesNotContain("tttt");
    assertThat(
            Pattern.compile("url_template=\"[^\"]*\"")
                .matcher(scraped)
                .results()
                .map(MatchResult::group)
                .distinct())
        .hasSize(100);
  }

  /** A million callers would take too long over HTTP, so these are asked directly. */
  @Test
  void rateLimitKeys() {
    var store = new MemoryRateStore(1, Duration.ofHours(1), System::nanoTime);

    IntStream.range(0, 1_000_000).forEach(i -> store.admit("ip:" + i));

    // The latest keys are asked first, because each key that was forgotten takes another's room.
    assertThat(
            IntStream.range(0, 1_000_000)
                .filter(i -> !store.admit("ip:" + (999_999 - i)).admitted())
                .count())
        .isBetween(1L, 100_000L);
  }

  @Test
  void permissionMasks() {
    var cache = new MemoryPermissionCache(System::nanoTime);

    IntStream.range(0, 1_000_000).forEach(i -> cache.put("user" + i, 1, Duration.ofHours(1)));

    assertThat(IntStream.range(0, 1_000_000).filter(i -> cache.get("user" + i).isPresent()).count())
        .isEqualTo(100_000);
  }

  @Test
  void cachedTokens() {
    var verified = new AtomicInteger();
    TokenVerifier verifier =
        token ->
            new Authenticated(
                "user" + verified.incrementAndGet(),
                Map.of("exp", Integer.MAX_VALUE, "note", token.substring(300)));
    var issuers =
        new Issuers(
            List.of(new Issuers.Trusted(null, verifier, true)),
            Duration.ofHours(1),
            Clock.systemUTC());

    IntStream.range(0, 200_000).forEach(i -> issuers.verify(i % 100_000 + "t".repeat(1_000)));

    assertThat(verified.get()).isBetween(190_000, 199_000);
  }
}
