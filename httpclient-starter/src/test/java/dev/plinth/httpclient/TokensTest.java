package dev.plinth.httpclient;

import static dev.plinth.httpclient.HttpCallException.Reason.NETWORK;
import static dev.plinth.httpclient.HttpCallException.Reason.TIMEOUT;
import static dev.plinth.httpclient.WireServer.after;
import static dev.plinth.httpclient.WireServer.json;
import static dev.plinth.httpclient.WireServer.ok;
import static dev.plinth.httpclient.WireServer.reply;
import static dev.plinth.httpclient.WireServer.stall;
import static dev.plinth.httpclient.WireServer.status;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.plinth.context.internal.CallerToken;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.http.client.InetAddressFilter;
import org.springframework.core.io.InputStreamResource;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.SecurityContextHolder;

class TokensTest extends ClientTestBase {
  private static final String SECRET = "s3 cr:et";
  private final WireServer issuer = new WireServer();
  private final AtomicInteger issued = new AtomicInteger();

  @AfterEach
  void stopIssuer() throws IOException {
    issuer.close();
    SecurityContextHolder.clearContext();
  }

  private WireServer.Answer token(String more) {
    return socket ->
        json("{\"access_token\":\"the-token-"
                + issued.incrementAndGet()
                + "\",\"token_type\":\"bearer\""
                + more
                + "}")
            .give(socket);
  }

  private void startWithCredentials(String... more) {
    start(
        Stream.concat(
                Stream.of(
                    "oauth2.token-uri=" + issuer.url() + "/token",
                    "oauth2.client-id=shop",
                    "oauth2.client-secret=" + SECRET),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private List<String> tokensSeen() {
    return server.requests.stream()
        .map(
            request ->
                String.valueOf(request.header("Authorization")).replace("Bearer the-token-", ""))
        .toList();
  }

  @Test
  void allCallersShareOneFetch() throws Exception {
    var release = new CountDownLatch(1);
    issuer.answer(after(release, token("")));
    startWithCredentials("oauth2.scopes=a:read,b", "oauth2.audience=https://api");
    var calls = IntStream.range(0, 8).mapToObj(i -> callers.submit(this::get)).toList();
    until(() -> issuer.requests.size() == 1);
    release.countDown();
    for (var call : calls) {
      assertThat(call.get()).isEqualTo("ok");
    }
    get();
    assertThat(tokensSeen()).hasSize(9).containsOnly("1");
    assertThat(issuer.requests).hasSize(1);
    assertThat(issuer.last().text())
        .isEqualTo("grant_type=client_credentials&scope=a%3Aread+b&audience=https%3A%2F%2Fapi");
    assertThat(issuer.last().header("Authorization"))
        .isEqualTo(
            "Basic " + Base64.getEncoder().encodeToString("shop:s3+cr%3Aet".getBytes(UTF_8)));
  }

  @Test
  void aServiceThatRefusesEveryOtherRequestCostsFewTokensAndNoCall() {
    var requests = new AtomicInteger();
    issuer.answer(token(""));
    server.answer(
        socket -> (requests.incrementAndGet() % 2 == 0 ? status(401) : ok("ok")).give(socket));
    startWithCredentials();

    for (int i = 0; i < 30; i++) {
      assertThat(get()).isEqualTo("ok");
    }

    assertThat(issued).hasValue(6);
  }

  @Test
  void aShortLivedTokenIsReusedAndThenRenewed() {
    issuer.answer(token(",\"expires_in\":\"2\""), token(",\"expires_in\":600"));
    startWithCredentials();
    until(() -> get().equals("ok") && tokensSeen().contains("2"));
    assertThat(tokensSeen()).startsWith("1", "1");
    assertThat(issuer.requests).hasSize(2);
  }

  @Test
  void theEndpointIsDiscoveredOnce() {
    issuer.answer(
        status(404),
        json(
            "{\"issuer\":\"%1$s/realm\",\"token_endpoint\":\"%1$s/t\",\"token_endpoint_auth_methods_supported\":[\"client_secret_post\"]}"
                .formatted(issuer.url())),
        token(""));
    server.answer(status(401), ok("ok"));
    startWithCredentials("oauth2.token-uri=", "oauth2.issuer=" + issuer.url() + "/realm/");
    assertThat(post("x")).isEqualTo("ok");
    assertThat(issuer.requests)
        .extracting(request -> request.line().split(" ", -1)[1])
        .containsExactly(
            "/realm/.well-known/openid-configuration",
            "/.well-known/oauth-authorization-server/realm",
            "/t",
            "/t");
    assertThat(issuer.last().text()).endsWith("&client_id=shop&client_secret=s3+cr%3Aet");
    assertThat(tokensSeen()).containsExactly("1", "2");
  }

  @Test
  void anotherIssuersDocumentGetsNoSecret() {
    issuer.answer(
        json(
            "{\"issuer\":\"https://other.test\",\"token_endpoint\":\"%s\"}"
                .formatted(server.url())));
    startWithCredentials("oauth2.token-uri=", "oauth2.issuer=" + issuer.url());
    assertThat(failure(this::get)).hasMessageContaining("another issuer's");
    assertThat(server.requests).isEmpty();
  }

  @Test
  void aServiceThatTakesNoTokenCostsOneNewOneAndShowsNone() {
    issuer.answer(token(""));
    server.answer(
        socket -> reply(401, server.last().header("Authorization").getBytes(UTF_8)).give(socket));
    startWithCredentials();
    for (int call = 0; call < 3; call++) {
      assertThat(failure(this::get).toJson()).contains("Bearer ***").doesNotContain("the-token");
    }
    assertThat(tokensSeen()).containsExactly("1", "2", "2", "2");
    assertThat(lines.toString() + spans.getFinishedSpanItems()).doesNotContain("the-token", SECRET);
  }

  @Test
  void aRevokedTokenIsReplacedAtOnceEvenDuringThePause() {
    issuer.answer(token(""));
    server.answer(status(401), status(401), ok("ok"), status(401), ok("ok"));
    startWithCredentials();
    failure(this::get);
    get();
    assertThat(get()).isEqualTo("ok");
    assertThat(tokensSeen()).containsExactly("1", "2", "2", "2", "3");
  }

  @Test
  void oneEndpointThatTakesNoTokenCostsFewAndHidesNoRevocationAtAnother() {
    var revoked = new AtomicInteger();
    issuer.answer(token(""));
    server.answer(
        socket -> {
          boolean refuses =
              server.last().line().contains("/admin")
                  || server.last().header("Authorization").endsWith("-" + revoked.get());
          (refuses ? status(401) : ok("ok")).give(socket);
        });
    startWithCredentials();
    for (int call = 0; call < 10; call++) {
      failure(() -> client.get().uri("/admin").retrieve().toBodilessEntity());
      get();
    }
    assertThat(issued).hasValueLessThanOrEqualTo(3);
    revoked.set(issued.get());
    assertThat(get()).isEqualTo("ok");
  }

  @Test
  void anErrorDuringAFetchIsLoggedAndTheNextFetchIsMade() {
    var isBroken = new AtomicBoolean(true);
    InetAddressFilter filter =
        address -> {
          if (isBroken.getAndSet(false)) {
            throw new OutOfMemoryError("Java heap space");
          }
          return true;
        };
    context.registerBean(InetAddressFilter.class, () -> filter);
    issuer.answer(token(""));
    startWithCredentials();
    assertThat(failure(this::get))
        .hasMessageContainingAll("no token could be had", "OutOfMemoryError");
    until(() -> catchThrowable(this::get) == null);
    assertThat(linesAt("ERROR")).singleElement().asString().contains("fetch of a token");
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "[]", "7", "{\"access_token\":\"t\",\"token_type\":\"DPoP\"}"})
  void anAnswerWithNoBearerTokenIsSaidToHaveNone(String answer) {
    issuer.answer(json(answer));
    startWithCredentials();
    assertThat(failure(this::get)).hasMessageEndingWith("its answer has no bearer token");
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "\"mailto:a@b.test\"", "\"/token\"", "\"not a url\""})
  void aDiscoveryDocumentWithNoUsableEndpointIsSaidToHaveNone(String endpoint) {
    issuer.answer(
        json("{\"issuer\":\"%s\",\"token_endpoint\":%s}".formatted(issuer.url(), endpoint)));
    startWithCredentials("oauth2.token-uri=", "oauth2.issuer=" + issuer.url());
    assertThat(failure(this::get)).hasMessageContaining("names no token endpoint");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"BearerToken\"", "null"})
  void apigeesTokenTypeAndNoneAreTakenForBearer(String type) {
    issuer.answer(json("{\"access_token\":\"the-token-1\",\"token_type\":" + type + "}"));
    startWithCredentials();
    get();
    assertThat(tokensSeen()).containsExactly("1");
  }

  @Test
  void entrasErrorCodesAreShownIfTheyAreNumbers() {
    String answer =
        "{\"error\":\"invalid_client\",\"error_codes\":[7000215,\"%s\",50012]}".formatted(SECRET);
    issuer.answer(reply(401, answer.getBytes(UTF_8)));
    startWithCredentials();
    assertThat(failure(this::get))
        .hasMessageEndingWith("it answered 401 (invalid_client, error_codes [7000215, 50012])");
  }

  @Test
  void aTokenServerThatIsDownIsNamedAndNotStormedAndOpensNoCircuit() {
    issuer.answer(
        reply(
            401,
            ("{\"error\":\"invalid_client\",\"error_description\":\"" + SECRET + "\"}")
                .getBytes(UTF_8)),
        token(""));
    startWithCredentials("breaker-threshold=1");
    for (int call = 0; call < 5; call++) {
      var failure = failure(this::get);
      assertThat(failure.reason()).isEqualTo(NETWORK);
      assertThat(failure)
          .hasMessageEndingWith(
              "no token could be had from "
                  + issuer.url()
                  + "/token: it answered 401 (invalid_client)");
    }
    assertThat(issuer.requests).hasSize(1);
    assertThat(server.requests).isEmpty();
    until(() -> catchThrowable(this::get) == null);
    assertThat(issuer.requests).hasSize(2);
    assertThat(lines.toString()).doesNotContain(SECRET);
  }

  @Test
  void aCallWaitsForATokenOnlyWithinItsTime() {
    issuer.answer(stall());
    startWithCredentials();
    var failure =
        failure(
            () ->
                client
                    .get()
                    .attribute(ResilientClients.TIMEOUT, Duration.ofMillis(200))
                    .retrieve()
                    .toBodilessEntity());
    assertThat(failure.reason()).isEqualTo(TIMEOUT);
    assertThat(failure).hasMessageContaining("waiting for a token");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aTokenGoesOnlyToTheOriginOfTheBaseUrl(boolean relayed) throws IOException {
    try (var other = new WireServer();
        var caller = new CallerToken("the-token-1").makeCurrent()) {
      issuer.answer(token(""));
      if (relayed) {
        start("relay-token=true");
      } else {
        startWithCredentials();
      }
      server.answer(
          status(302, "Location: /near"), status(302, "Location: " + other.url()), ok("ok"));
      other.answer(status(302, "Location: " + server.url()), ok("ok"));
      get();
      client.get().uri(other.url()).retrieve().toBodilessEntity();
      client.get().header("Authorization", "mine").retrieve().toBodilessEntity();
      assertThat(tokensSeen()).containsExactly("1", "1", "null", "mine");
      assertThat(other.requests)
          .hasSize(2)
          .allMatch(request -> request.header("Authorization") == null);
    }
  }

  @Test
  void theWaitForATokenIsNotTheAttempts() {
    issuer.answer(WireServer.inTurn(socket -> Thread.sleep(1_200), token("")));
    server.answer(WireServer.inTurn(socket -> Thread.sleep(100), ok("ok")));
    startWithCredentials("attempt-timeout=1s");
    assertThat(post("x")).isEqualTo("ok");
  }

  @Test
  void refusedUploadsDoNotEachCostAToken() {
    issuer.answer(token(""));
    server.answer(status(401));
    startWithCredentials();
    for (int call = 0; call < 4; call++) {
      failure(() -> post(new InputStreamResource(new ByteArrayInputStream(new byte[2 << 20]))));
    }
    assertThat(tokensSeen()).containsExactly("1", "2", "2", "2");
  }

  @Test
  void aRefusedTokenStillServesWhileNoOtherCanBeHad() {
    issuer.answer(token(""), status(429, "Retry-After: 30"), token(""));
    server.answer(status(401), ok("ok"));
    startWithCredentials();
    assertThat(failure(this::get)).hasMessageContaining("it answered 429");
    await().during(Duration.ofMillis(1_300)).until(() -> get().equals("ok"));
    assertThat(tokensSeen()).containsOnly("1");
    assertThat(issuer.requests).hasSize(2);
  }

  @Test
  void anEchoedTokenIsMaskedHoweverItIsSpelt() {
    start("relay-token=true");
    server.answer(
        reply(
            401,
            "the-token\\/1 the-token%2F1".getBytes(UTF_8),
            "WWW-Authenticate: Bearer the-token/1"),
        json("\"the-token/1\""));
    try (var caller = new CallerToken("the-token/1").makeCurrent()) {
      var refused = failure(this::get);
      assertThat(refused.toJson() + refused.headers())
          .contains("*** ***", "Bearer ***")
          .doesNotContain("the-token");
      var stack = new StringWriter();
      failure(() -> client.get().retrieve().body(Integer.class))
          .printStackTrace(new PrintWriter(stack));
      assertThat(stack.toString()).contains("could not be decoded").doesNotContain("the-token");
    }
  }

  public record Jwt(String getTokenValue) {}

  @Test
  void onlyATokenThatWasVerifiedIsRelayed() {
    start("relay-token=true");
    get();
    var caller = new TestingAuthenticationToken("alice", new Jwt("the-token-7"));
    SecurityContextHolder.getContext().setAuthentication(caller);
    get();
    caller.setAuthenticated(true);
    server.answer(status(401));
    failure(this::get);
    assertThat(tokensSeen()).containsExactly("null", "null", "7");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "oauth2.client-secret=|client-secret is not set",
        "oauth2.token-uri=|does not say where tokens come from",
        "base-url=|needs a base-url",
        "relay-token=true|together with relay-token",
        "headers.Authorization=x|other credentials",
        "plinth.client.defaults.relay-token=true|credentials to every service",
        "retry-statuses=200|from 400 to 599",
        "breaker-failure-rate=50|a share above 0",
        "request-factory=none|no ClientHttpRequestFactory bean"
      })
  void badSettingsStopTheStart(String setting, String message) {
    assertThat(catchThrowable(() -> startWithCredentials(setting)))
        .rootCause()
        .hasMessageContaining(message)
        .hasMessageNotContaining(SECRET);
  }
}
