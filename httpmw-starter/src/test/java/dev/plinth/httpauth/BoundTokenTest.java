package dev.plinth.httpauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.httpmw.FilterOrder;
import dev.plinth.httpmw.Reply;
import dev.plinth.httpmw.Service;
import dev.plinth.testing.Certificates;
import jakarta.servlet.Filter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.cert.Certificate;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;

/** Tokens whose cnf claim binds them to a certificate (RFC 8705) or to a key (RFC 9449). */
class BoundTokenTest {
  private static final String SECRET = "plinth.http.auth.jwt.secret=" + Service.SECRET;
  private static final Map<String, Object> KEY_BOUND = Map.of("cnf", Map.of("jkt", "abc"));
  private static final char[] PASSWORD = Certificates.PASSWORD.toCharArray();

  @RegisterExtension
  static final Service service =
      new Service(
          List.of(Guarded.class, QueryTokens.class, SpringSecurity.class),
          SECRET,
          "plinth.http.auth.public-paths=/open/**");

  /** Takes a token from another place than the header, in the way that the manual shows. */
  static class QueryTokens {
    @Bean
    FilterRegistrationBean<Filter> queryTokens(TokenVerifier verifier) {
      var registration =
          new FilterRegistrationBean<Filter>(
              (request, response, chain) -> {
                String token = request.getParameter("own");
                if (token != null) {
                  Authenticated caller = verifier.verify(token);
                  Authenticated.accept(request, caller.subject(), caller.claims());
                }
                chain.doFilter(request, response);
              });
      registration.setOrder(FilterOrder.AUTHENTICATE - 1);
      return registration;
    }
  }

  static class SpringSecurity {
    @Bean
    FilterRegistrationBean<Filter> logIn() {
      var registration = new FilterRegistrationBean<Filter>(new ForeignGuardsTest.LogIn());
      registration.setOrder(-100);
      registration.addUrlPatterns("/private/spring");
      return registration;
    }
  }

  static class OwnVerifier {
    @Bean
    TokenVerifier verifier() {
      return token -> new Authenticated("alice", token.equals("bound") ? KEY_BOUND : Map.of());
    }
  }

  private static String token(Service issuer, Map<String, ?> claims) {
    return issuer.bean(TokenIssuer.class).issue("alice", claims, Duration.ofMinutes(5));
  }

  static Stream<Object> bindings() {
    return Stream.of(
        Map.of("jkt", "abc"),
        Map.of("x5t#S256", "abc"),
        Map.of("x5t#S256", 1),
        Map.of("jwk", Map.of("kty", "EC")),
        Map.of(),
        "{\"x5t#S256\":\"abc\"}");
  }

  @ParameterizedTest
  @MethodSource("bindings")
  void aBoundTokenIsNoBearerToken(Object binding) {
    Reply reply = service.get("/private", service.bearer("alice", Map.of("cnf", binding)));

    reply.problem(401, "UNAUTHENTICATED");
    assertThat(reply.header("WWW-Authenticate")).contains("invalid_token");
    assertThat(service.accessLine()).containsEntry("auth_failure", "unproven_binding");
  }

  @Test
  void onAPublicPathItGivesNoIdentity() {
    assertThat(service.get("/open/who", service.bearer("alice", KEY_BOUND)).body())
        .isEqualTo("anonymous");
  }

  @Test
  void theClaimsThatAFilterHandsOverAreCheckedToo() {
    assertThat(service.get("/private?own=" + token(service, Map.of())).status()).isEqualTo(200);
    assertThat(service.get("/private?own=" + token(service, KEY_BOUND)).status()).isEqualTo(401);
  }

  @Test
  void soAreThoseOfTheApplicationsOwnVerifier() {
    try (Service own = Service.run(List.of(Guarded.class, OwnVerifier.class))) {
      assertThat(own.get("/private", Tokens.bearer("plain")).status()).isEqualTo(200);
      assertThat(own.get("/private", Tokens.bearer("bound")).status()).isEqualTo(401);
    }
  }

  @Test
  void springSecurityVouchesForAKeyOnlyUnderTheDpopScheme() {
    String token = token(service, KEY_BOUND);
    String path = "/private/spring?token=" + token;

    assertThat(service.get(path, "X-Has: a", "Authorization: DPoP " + token).status())
        .isEqualTo(200);
    assertThat(service.get(path, "X-Has: a", Tokens.bearer(token)).status()).isEqualTo(401);
    assertThat(service.get(path, "X-Has: a", "Authorization: DPoP other").status()).isEqualTo(401);
    assertThat(service.get(path, "X-Has: a").status()).isEqualTo(401);
    assertThat(service.get("/private", "Authorization: DPoP " + token).status()).isEqualTo(401);
  }

  @Test
  void aGatewayCanCheckTheBindingInstead() {
    try (Service behind =
        Service.run(
            List.of(Guarded.class), SECRET, "plinth.http.auth.gateway-checks-token-binding=true")) {
      assertThat(behind.get("/private", behind.bearer("alice", KEY_BOUND)).status()).isEqualTo(200);
    }
  }

  @Test
  void overMutualTlsOnlyItsOwnCertificatePassesEvenOnceItIsCached(@TempDir Path folder)
      throws Exception {
    Path ownKeys = Certificates.make(Files.createDirectory(folder.resolve("a")), "ip:127.0.0.1");
    Path otherKeys = Certificates.make(Files.createDirectory(folder.resolve("b")), "dns:other");
    KeyStore own = KeyStore.getInstance(ownKeys.toFile(), PASSWORD);
    KeyStore other = KeyStore.getInstance(otherKeys.toFile(), PASSWORD);
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    Certificate certificate = own.getCertificate("mykey");
    trusted.setCertificateEntry("own", certificate);
    trusted.setCertificateEntry("other", other.getCertificate("mykey"));
    Path trustStore = folder.resolve("trusted.p12");
    try (var file = Files.newOutputStream(trustStore)) {
      trusted.store(file, PASSWORD);
    }
    byte[] hash = MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded());
    String thumbprint = Base64.getUrlEncoder().withoutPadding().encodeToString(hash);

    try (Service tls =
        Service.run(
            List.of(Guarded.class),
            SECRET,
            "server.ssl.key-store=" + ownKeys,
            "server.ssl.key-store-password=" + Certificates.PASSWORD,
            "server.ssl.trust-store=" + trustStore,
            "server.ssl.trust-store-password=" + Certificates.PASSWORD,
            "server.ssl.client-auth=want")) {
      String bound = token(tls, Map.of("cnf", Map.of("x5t#S256", thumbprint)));

      assertThat(status(tls, bound, own, trusted)).isEqualTo(200);
      assertThat(status(tls, bound, other, trusted)).isEqualTo(401);
      assertThat(status(tls, bound, null, trusted)).isEqualTo(401);
      assertThat(status(tls, bound, own, trusted)).isEqualTo(200);
      assertThat(status(tls, token(tls, Map.of("cnf", Map.of("jkt", thumbprint))), own, trusted))
          .isEqualTo(401);
      assertThat(status(tls, token(tls, Map.of()), other, trusted)).isEqualTo(200);
    }
  }

  /** With null for {@code clientKeys}, the client shows no certificate. */
  private static int status(Service server, String token, KeyStore clientKeys, KeyStore trusted)
      throws Exception {
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(clientKeys, PASSWORD);
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(trusted);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + server.port() + "/private"))
            .header("Authorization", "Bearer " + token)
            .build();
    HttpClient client = HttpClient.newBuilder().sslContext(context).build();
    return client.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
  }
}
