package dev.plinth.httpclient;

import static dev.plinth.httpclient.HttpCallException.Reason.TIMEOUT;
import static dev.plinth.httpclient.HttpCallException.Reason.TOO_LARGE;
import static dev.plinth.httpclient.WireServer.ok;
import static dev.plinth.httpclient.WireServer.reply;
import static dev.plinth.httpclient.WireServer.stall;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.opentelemetry.sdk.trace.data.SpanData;
import java.io.InputStream;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClient.RequestHeadersSpec.ConvertibleClientHttpResponse;
import org.springframework.web.client.RestClientResponseException;
import org.springframework.web.util.DefaultUriBuilderFactory;

/** What is made through {@code mutate()} behaves like the original, and as Spring documents. */
class MutateTest extends ClientTestBase {
  /**
   * The methods that ClientApi and FluentApi are known to handle rightly, by name and number of
   * parameters. Before adding one, see whether it reads a body, makes a request of its own, builds
   * a URL or returns an object that needs a proxy.
   */
  private static final Map<Class<?>, String> CHECKED =
      Map.of(
          RestClient.class,
          "delete/0 get/0 head/0 method/1 mutate/0 options/0 patch/0 post/0 put/0",
          RestClient.Builder.class,
          """
          apiVersionInserter/1 apply/1 baseUrl/1 baseUrl/1 bufferContent/1 build/0 clone/0
          configureMessageConverters/1 defaultApiVersion/1 defaultCookie/2 defaultCookies/1
          defaultHeader/2 defaultHeaders/1 defaultRequest/1 defaultStatusHandler/1
          defaultStatusHandler/2 defaultUriVariables/1 messageConverters/1 messageConverters/1
          observationConvention/1 observationRegistry/1 requestFactory/1 requestInitializer/1
          requestInitializers/1 requestInterceptor/1 requestInterceptors/1 uriBuilderFactory/1""",
          RestClient.RequestBodyUriSpec.class,
          """
          accept/1 acceptCharset/1 apiVersion/1 attribute/2 attributes/1 body/1 body/1 body/2
          contentLength/1 contentType/1 cookie/2 cookies/1 exchange/1 exchange/2
          exchangeForRequiredValue/1 exchangeForRequiredValue/2 header/2 headers/1 hint/2
          httpRequest/1 ifModifiedSince/1 ifNoneMatch/1 retrieve/0 uri/1 uri/1 uri/2 uri/2 uri/2""",
          RestClient.ResponseSpec.class,
          """
          body/1 body/1 hint/2 onStatus/1 onStatus/2 requiredBody/1 requiredBody/1
          toBodilessEntity/0 toEntity/1 toEntity/1""",
          ConvertibleClientHttpResponse.class,
          """
          bodyTo/1 bodyTo/1 close/0 createException/0 getBody/0 getHeaders/0 getStatusCode/0
          getStatusText/0""");

  @Test
  void springHasNoMethodThatTheProxiesWereNotCheckedAgainst() {
    CHECKED.forEach(
        (api, checked) ->
            assertThat(Stream.of(api.getMethods()))
                .as(api.getName())
                .filteredOn(method -> !Modifier.isStatic(method.getModifiers()))
                .map(method -> method.getName() + "/" + method.getParameterCount())
                .containsExactlyInAnyOrder(checked.split("\\s+", -1)));
  }

  private void startBuffering(String setting) {
    client = start(setting, "max-attempts=1").mutate().bufferContent((url, method) -> true).build();
  }

  @Test
  void bufferingKeepsTheSizeLimitForAllThatItHoldsInMemory() {
    server.answer(ok("x".repeat(2_000)));
    startBuffering("max-response-size=1KB");

    assertThat(reasonOfGet()).isEqualTo(TOO_LARGE);
    assertThat(failure(() -> client.get().retrieve().body(InputStream.class)).reason())
        .isEqualTo(TOO_LARGE);
    assertThat(
            failure(() -> client.get().exchange((sent, response) -> response.getBody().read()))
                .reason())
        .isEqualTo(TOO_LARGE);
  }

  @Test
  void bufferingKeepsTheCallsOwnTimeoutAndTemplate() {
    server.answer(stall());
    startBuffering("timeout=1h");

    assertThat(
            failure(
                    () ->
                        client
                            .get()
                            .uri("/a/{id}", 7)
                            .attribute(ResilientClients.TIMEOUT, Duration.ofMillis(100))
                            .retrieve()
                            .body(String.class))
                .reason())
        .isEqualTo(TIMEOUT);
    assertThat(spans.getFinishedSpanItems())
        .extracting(SpanData::getName)
        .containsExactly("GET /a/{id}");
  }

  @Test
  void aBufferedBodyCanBeReadTwice() {
    startBuffering("timeout=10s");

    String both =
        client
            .get()
            .exchange(
                (sent, response) -> response.bodyTo(String.class) + response.bodyTo(String.class));
    assertThat(both).isEqualTo("okok");
  }

  @Test
  void springsOwnExceptionHoldsNoMoreOfABodyThanTheLimit() {
    server.answer(reply(400, new byte[2_000]));
    start("max-response-size=1KB");

    RestClientResponseException made =
        client.get().exchange((sent, response) -> response.createException());
    assertThat(made.getStatusCode().value()).isEqualTo(400);
    assertThat(made.getResponseBodyAsByteArray()).hasSizeLessThan(1_025);
  }

  @ParameterizedTest
  @ValueSource(strings = {"configured", "before", "after"})
  void defaultVariablesHoldWithAnyBaseUrl(String base) {
    RestClient.Builder builder = start().mutate();
    if (base.equals("before")) {
      builder.baseUrl(server.url());
    }
    builder.defaultUriVariables(Map.of("shop", "a b"));
    if (base.equals("after")) {
      builder.baseUrl(server.url());
    }
    builder
        .build()
        .mutate()
        .build()
        .get()
        .uri("/{shop}/{id}", Map.of("id", 7))
        .retrieve()
        .toBodilessEntity();

    assertThat(server.last().line()).isEqualTo("GET /a%20b/7 HTTP/1.1");
    assertThatThrownBy(() -> client.get().uri("/{shop}", Map.of())).hasMessageContaining("shop");
  }

  @Test
  void aBaseUrlCountsOverAFactoryBeforeIt() {
    client =
        start()
            .mutate()
            .uriBuilderFactory(new DefaultUriBuilderFactory(server.url() + "/a"))
            .build()
            .mutate()
            .baseUrl(server.url() + "/b")
            .build();
    get();

    assertThat(server.last().line()).isEqualTo("GET /b/ HTTP/1.1");
  }

  @Test
  void bufferingKeepsTheStartOfALargeErrorBody() {
    server.answer(reply(400, "x".repeat(50_000).getBytes(UTF_8)));
    startBuffering("max-response-size=10KB");

    assertThat(failure(this::get).body()).hasSize(4_096);
  }
}
