package dev.plinth.httpmw;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.plinth.httpauth.KeyServer;
import dev.plinth.httpauth.Tokens;
import dev.plinth.testing.AotBuild;
import dev.plinth.testing.Redis;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each guard follows the settings of the start, whatever those of the AOT build were. */
class AotGuardsIT {
  private static final String ORIGIN = "https://app.example";
  private static final String ALLOW_ORIGIN = "Access-Control-Allow-Origin";
  private static final List<String> GUARDS =
      under(
          "plinth.http.",
          "cors.allowed-origins=" + ORIGIN,
          "timeout-overrides[0].path=/open/never",
          "timeout-overrides[0].timeout=50ms",
          "max-body-size=10B",
          "concurrency.limit=1",
          "concurrency.wait=2s",
          "rate-limit.rules[0].path=/open/limited",
          "rate-limit.rules[0].limit=1",
          "auth.jwt.secret=" + Service.SECRET,
          "auth.public-paths=/open/**",
          "auth.rules[0].path=/admin",
          "auth.rules[0].roles=admin",
          "auth.rules[1].path=/orders",
          "auth.rules[1].resource=orders",
          "auth.rules[1].bit=0",
          "auth.permission-cache.ttl=1h");

  private static AotBuild withoutGuards;

  private static List<String> under(String prefix, String... settings) {
    return Stream.of(settings).map(setting -> prefix + setting).toList();
  }

  private static String[] bearer(String algorithm, Object key, String... roles) {
    Map<String, Object> claims = Tokens.claims("shop", "roles", List.of(roles));
    String token = Tokens.sign("{'alg':'" + algorithm + "'}", claims, key);
    return new String[] {"Authorization", "Bearer " + token};
  }

  private static List<Integer> twice(AotBuild.Run app, String path, String... headers)
      throws IOException, InterruptedException {
    return List.of(app.get(path, headers).statusCode(), app.get(path, headers).statusCode());
  }

  @BeforeAll
  static void build(@TempDir Path folder) throws Exception {
    withoutGuards =
        AotBuild.of(
            AotApplication.class,
            folder,
            under("plinth.http.", "cors.enabled=false", "rate-limit.enabled=false"));
  }

  @Test
  void guardsThatAreSetOnlyAtRunTimeAreEnforced() throws Exception {
    byte[] secret = Service.SECRET.getBytes(UTF_8);
    try (AotBuild.Run app = withoutGuards.start(Map.of(), GUARDS)) {
      assertThat(app.get("/private").statusCode()).isEqualTo(401);
      assertThat(twice(app, "/orders", bearer("HS256", secret))).containsExactly(200, 200);
      assertThat(app.get("/admin", bearer("HS256", secret)).statusCode()).isEqualTo(403);
      assertThat(app.get("/admin", bearer("HS256", secret, "admin")).statusCode()).isEqualTo(200);
      assertThat(twice(app, "/open/limited")).containsExactly(200, 429);
      assertThat(app.get("/open/plain", "Origin", ORIGIN).headers().firstValue(ALLOW_ORIGIN))
          .hasValue(ORIGIN);
      assertThat(app.get("/open/never").statusCode()).isEqualTo(504);
      assertThat(app.send("POST", "/open/plain", "x".repeat(11)).statusCode()).isEqualTo(413);
      assertThat(app.get("/open/nested").body()).isEqualTo("503");
      assertThat(app.get("/open/beans").body())
          .isEqualTo("[tokenVerifier, tokenIssuer, permissionCache, firebaseHealthIndicator]");
    }
  }

  @Test
  void soAreRedisAPublicKeyAndAKeySet() throws Exception {
    try (var redis = new Redis();
        var keys = new KeyServer(Tokens.RSA)) {
      List<String> settings = new ArrayList<>(List.of(redis.setting()));
      settings.addAll(
          under(
              "plinth.http.",
              "rate-limit.store=redis",
              "rate-limit.skip-paths=/private,/open/redis",
              "auth.permission-cache.store=redis",
              "auth.permission-cache.ttl=1h",
              "auth.public-paths=/open/**",
              "auth.jwt.issuer=" + keys.url(),
              "auth.jwt.audience=orders",
              "auth.issuers.shop.issuer=shop",
              "auth.issuers.shop.public-key=" + Tokens.pem(Tokens.EC.toPublicKey())));
      try (AotBuild.Run app =
          withoutGuards.start(Map.of("PLINTH_HTTP_RATELIMIT_LIMIT", "1"), settings)) {
        assertThat(app.get("/private").statusCode()).isEqualTo(401);
        assertThat(app.get("/private", bearer("ES256", Tokens.EC)).statusCode()).isEqualTo(200);
        String discovered =
            Tokens.sign("{'alg':'RS256','kid':'rsa'}", Tokens.claims(keys.url()), Tokens.RSA);
        await()
            .until(
                () ->
                    app.get("/private", "Authorization", "Bearer " + discovered).statusCode()
                        == 200);
        assertThat(twice(app, "/open/limited")).containsExactly(200, 429);
        assertThat(app.get("/open/redis").body())
            .startsWith("UP")
            .contains("rate-limit={state=ok}", "permission-cache={state=ok}");
      }
    }
  }

  @Test
  void soIsFirebaseByItsVariableAlone(@TempDir Path folder) throws Exception {
    // With this file, Google's library looks for no other credentials and calls nobody.
    Path credentials =
        Files.writeString(
            folder.resolve("credentials.json"),
            """
            {"type": "authorized_user", "client_id": "a", "client_secret": "b",
             "refresh_token": "c", "token_uri": "http://127.0.0.1:1/token"}
            """);
    Map<String, String> variables =
        Map.of(
            "FIREBASE_PROJECT_ID", "demo-x",
            "GOOGLE_APPLICATION_CREDENTIALS", credentials.toString(),
            "NO_GCE_CHECK", "true");
    try (AotBuild.Run app = withoutGuards.start(variables, List.of())) {
      assertThat(app.get("/private").statusCode()).isEqualTo(401);
      assertThat(app.output()).contains("firebase:https://securetoken.google.com/demo-x");
    }
  }

  @Test
  void guardsThatWereSetOnlyAtBuildTimeAreOff(@TempDir Path folder) throws Exception {
    List<String> settings = new ArrayList<>(GUARDS);
    settings.addAll(
        under("plinth.http.", "rate-limit.store=redis", "auth.firebase.project-id=demo-x"));
    try (AotBuild.Run app =
        AotBuild.of(AotApplication.class, folder, settings).start(Map.of(), List.of())) {
      assertThat(app.get("/open/beans").body()).isEqualTo("[firebaseHealthIndicator]");
      assertThat(app.get("/admin").statusCode()).isEqualTo(200);
      assertThat(twice(app, "/open/limited")).containsExactly(200, 200);
      assertThat(app.get("/open/plain", "Origin", ORIGIN).headers().firstValue(ALLOW_ORIGIN))
          .isEmpty();
      assertThat(app.send("POST", "/open/plain", "x".repeat(11)).statusCode()).isEqualTo(200);
      assertThat(app.get("/open/nested").body()).isEqualTo("200");
    }
  }
}
