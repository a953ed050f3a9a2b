package dev.plinth.httpauth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.firebase.internal.FirebaseProcessEnvironment;
import com.sun.net.httpserver.HttpServer;
import dev.plinth.httpmw.Service;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Firebase's SDK in its emulator mode, where it checks a token's claims and looks up its user. */
class FirebaseTest {
  private static final String EMULATOR = "FIREBASE_AUTH_EMULATOR_HOST";
  private static final String ISSUER = "https://securetoken.google.com/demo-x";

  private HttpServer users;
  private volatile boolean disabled;

  private Service start() throws Exception {
    users = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    users.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          exchange.sendResponseHeaders(200, 0);
          String found =
              "{'users':[{'localId':'alice','validSince':'0','disabled':" + disabled + "}]}";
          exchange.getResponseBody().write(found.replace('\'', '"').getBytes(UTF_8));
          exchange.close();
        });
    users.start();
    String address = "127.0.0.1:" + users.getAddress().getPort();
    FirebaseProcessEnvironment.setenv(EMULATOR, address);
    return Service.run(
        List.of(Guarded.class),
        EMULATOR + "=" + address,
        "plinth.http.auth.firebase.project-id=demo-x",
        "plinth.http.auth.firebase.allow-emulator=true",
        "plinth.http.auth.firebase.check-revoked=true");
  }

  private static String token(Object... changes) {
    Map<String, Object> claims =
        Tokens.claims(ISSUER, "aud", "demo-x", "iat", Tokens.inSeconds(-5));
    for (int i = 0; i < changes.length; i += 2) {
      claims.put((String) changes[i], changes[i + 1]);
    }
    return Tokens.bearer(Tokens.sign("{'alg':'none'}", claims, null));
  }

  @AfterEach
  void forget() {
    FirebaseProcessEnvironment.clearCache();
    users.stop(0);
  }

  @Test
  void onlyTheProjectsOwnLiveTokensPass() throws Exception {
    try (Service service = start()) {
      assertThat(service.get("/me", token()).json()).containsEntry("uid", "alice");
      for (String bad :
          List.of(
              token("iss", ISSUER + "y"),
              token("aud", "demo-y"),
              token("cnf", Map.of("jkt", "abc")),
              token("exp", Tokens.inSeconds(-900)),
              Tokens.bearer("a.b.c"))) {
        service.get("/me", bad).problem(401, "UNAUTHENTICATED");
      }
    }
  }

  @Test
  void aRevocationCountsAtOnceAndOneThatCannotBeCheckedLetsNobodyIn() throws Exception {
    try (Service service = start()) {
      String token = token();
      assertThat(service.get("/me", token).status()).isEqualTo(200);
      disabled = true;
      service.get("/me", token).problem(401, "UNAUTHENTICATED");
      users.stop(0);
      service.get("/me", token()).problem(503, "UNAVAILABLE");
    }
  }
}
