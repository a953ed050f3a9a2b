package dev.plinth.httpauth;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.util.Base64URL;
import dev.plinth.httpmw.Service;
import dev.plinth.testing.LiveHeap;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.Bean;

/** How large a token may be, and how much memory large tokens take in the cache. */
class TokenSizeTest {
  private static final String SECRET = "plinth.http.auth.jwt.secret=" + Service.SECRET;

  @RegisterExtension
  static final Service service =
      new Service(List.of(Guarded.class), SECRET, "server.max-http-request-header-size=64KB");

  static class AcceptsAnyToken {
    @Bean
    TokenVerifier verifier() {
      return token -> new Authenticated("anyone", Map.of());
    }
  }

  private static String withGroups(int count) {
    List<String> groups = Stream.generate(() -> UUID.randomUUID().toString()).limit(count).toList();
    return service.bearer("alice", Map.of("groups", groups));
  }

  @Test
  void byDefaultOnlyTheServersLimitOnHeadersApplies() {
    assertThat(service.get("/private", withGroups(200)).status()).isEqualTo(200);
    assertThat(service.get("/private", withGroups(1_200)).status()).isEqualTo(200);
    assertThat(service.get("/private", withGroups(1_300)).status()).isEqualTo(400);
  }

  @Test
  void aLargeTokenOfDeeplyNestedJsonIsOnlyMalformed() {
    String nested = "{\"a\":" + "[".repeat(20_000) + "]".repeat(20_000) + "}";
    String token = Base64URL.encode("{\"alg\":\"HS256\"}") + "." + Base64URL.encode(nested) + ".a";

    service.get("/private", Tokens.bearer(token)).problem(401, "UNAUTHENTICATED");
    assertThat(service.accessLine()).containsEntry("auth_failure", "malformed");
  }

  @Test
  void aTokenOverTheSettingNeverReachesTheVerifier() {
    try (Service limited =
        Service.run(
            List.of(Guarded.class, AcceptsAnyToken.class), "plinth.http.auth.max-token-size=1KB")) {
      assertThat(limited.get("/private", Tokens.bearer("a".repeat(1_024))).status()).isEqualTo(200);
      assertThat(
              limited
                  .get("/private", Tokens.bearer("a".repeat(1_025)))
                  .problem(401, "UNAUTHENTICATED"))
          .containsEntry("detail", "The token is too long.");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "-1KB", "large"})
  void aBadSizeStopsTheStart(String size) {
    assertThat(Service.refusal(SECRET, "plinth.http.auth.max-token-size=" + size))
        .startsWith("plinth.http.auth.max-token-size is ")
        .doesNotContain("not a setting");
  }

  @Test
  void theCacheIsBoundedByTheMemoryThatTheClaimsTake() {
    TokenIssuer issuer = service.bean(TokenIssuer.class);
    TokenVerifier verifier = service.bean(TokenVerifier.class);
    // Parsed, these claims take about twenty times the memory of their text.
    Map<String, Object> claims = Map.of("groups", Collections.nCopies(1_000, Map.of("value", "g")));
    long before = LiveHeap.bytes();

    for (int user = 0; user < 300; user++) {
      verifier.verify(issuer.issue("user" + user, claims, Duration.ofMinutes(5)));
    }

    assertThat(LiveHeap.bytes() - before).isLessThan(40_000_000);
  }
}
