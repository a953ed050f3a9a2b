package dev.plinth.httpclient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.http.HttpClient;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.http.client.SimpleClientHttpRequestFactory;

/** The tests of the policy once more, with a request factory as the wire. */
class OverFactoryTest {
  static ClientHttpRequestFactory jdk() {
    return new JdkClientHttpRequestFactory(
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build());
  }

  @Nested
  class Retries extends RetryTest {
    @Override
    ClientHttpRequestFactory factory() {
      return jdk();
    }
  }

  @Nested
  class Following extends ClientTestBase {
    private ClientHttpRequestFactory factory =
        new SimpleClientHttpRequestFactory() {
          @Override
          protected void prepareConnection(HttpURLConnection connection, String method)
              throws IOException {
            connection.setRequestMethod(method);
          }
        };

    @Override
    ClientHttpRequestFactory factory() {
      return factory;
    }

    @Test
    void aPostThatWasRedirectedToADeadPortIsNotRepeated() throws IOException {
      var gone = new WireServer();
      gone.close();
      server.answer(WireServer.status(303, "Location: " + gone.url()));
      start();
      failure(() -> client.post().retrieve().toBodilessEntity());
      assertThat(server.requests).hasSize(1);
    }

    @Test
    void itRunsWithTheCallersMdc() {
      var seen = new AtomicReference<String>();
      factory =
          (url, method) -> {
            seen.set(MDC.get("shop"));
            return jdk().createRequest(url, method);
          };
      start();
      try (var mdc = MDC.putCloseable("shop", "north")) {
        get();
      }
      assertThat(seen).hasValue("north");
    }

    @Test
    void itIsGivenNoToken() {
      factory =
          new JdkClientHttpRequestFactory(
              HttpClient.newBuilder().followRedirects(HttpClient.Redirect.NORMAL).build());
      assertThatThrownBy(() -> start("relay-token=true"))
          .hasMessageContaining("follows redirects by itself");
    }
  }

  @Nested
  class Seeing extends SeeingTest {
    @Override
    ClientHttpRequestFactory factory() {
      return jdk();
    }
  }

  @Nested
  class Circuit extends BreakerTest {
    @Override
    ClientHttpRequestFactory factory() {
      return jdk();
    }
  }

  @Nested
  class Policy extends PolicyTest {
    @Override
    ClientHttpRequestFactory factory() {
      return jdk();
    }
  }

  @Nested
  class Credentials extends TokensTest {
    @Override
    ClientHttpRequestFactory factory() {
      return jdk();
    }
  }

  @Nested
  class Time extends TimeTest {
    @Override
    ClientHttpRequestFactory factory() {
      return jdk();
    }
  }
}
