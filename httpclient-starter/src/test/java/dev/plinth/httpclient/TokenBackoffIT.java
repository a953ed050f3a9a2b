package dev.plinth.httpclient;

import static dev.plinth.httpclient.WireServer.json;
import static dev.plinth.httpclient.WireServer.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Runs on the real clock. {@code RenewalBackoffTest} covers the later steps. */
class TokenBackoffIT extends ClientTestBase {
  @Test
  void theSecondPauseIsLongerThanTheFirst() throws IOException {
    try (var issuer = new WireServer()) {
      issuer.answer(
          socket -> json("{\"access_token\":\"t" + issuer.requests.size() + "\"}").give(socket));
      server.answer(status(401));
      start("oauth2.token-uri=" + issuer.url(), "oauth2.client-id=a", "oauth2.client-secret=zq");
      await().until(() -> failure(this::get).status() == 401 && issuer.requests.size() == 3);
      await()
          .during(Duration.ofSeconds(6))
          .until(() -> failure(this::get).status() == 401 && issuer.requests.size() == 3);
      assertThat(lines.toString()).contains("refused a new token too");
    }
  }
}
