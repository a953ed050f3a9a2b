package dev.plinth.httpclient;

import static dev.plinth.httpclient.HttpCallException.Reason.NETWORK;
import static dev.plinth.httpclient.HttpCallException.Reason.STATUS;
import static dev.plinth.httpclient.HttpCallException.Reason.TOO_LARGE;
import static dev.plinth.httpclient.HttpCallException.Reason.UNDECODABLE;
import static dev.plinth.httpclient.WireServer.cut;
import static dev.plinth.httpclient.WireServer.inTurn;
import static dev.plinth.httpclient.WireServer.json;
import static dev.plinth.httpclient.WireServer.ok;
import static dev.plinth.httpclient.WireServer.raw;
import static dev.plinth.httpclient.WireServer.reply;
import static dev.plinth.httpclient.WireServer.stall;
import static dev.plinth.httpclient.WireServer.status;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.plinth.httpclient.autoconfigure.HttpClientAutoConfiguration;
import dev.plinth.xerrors.ErrorCode;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.net.Socket;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.io.InputStreamResource;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatusCode;
import org.springframework.test.web.client.MockRestServiceServer;
import org.springframework.test.web.client.response.MockRestResponseCreators;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestClientException;
import org.springframework.web.service.annotation.GetExchange;
import org.springframework.web.service.annotation.PostExchange;

class ResultsTest extends ClientTestBase {
  record Item(String name) {}

  interface Api {
    @GetExchange("/items/{id}")
    List<Item> items(
        @PathVariable int id, @RequestAttribute(ResilientClients.TIMEOUT) Duration timeout);

    @PostExchange("/items")
    void add(@RequestBody Item item);
  }

  private Item item() {
    return client.get().retrieve().body(Item.class);
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    var zipped = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(zipped)) {
      out.write(plain);
    }
    return zipped.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({
    "400,INVALID_ARGUMENT",
    "401,UNAUTHENTICATED",
    "403,PERMISSION_DENIED",
    "404,NOT_FOUND",
    "409,ALREADY_EXISTS",
    "429,UNAVAILABLE",
    "410,INTERNAL",
    "302,INTERNAL",
    "503,INTERNAL",
    "799,INTERNAL"
  })
  void retrieveMapsStatuses(int status, ErrorCode code) {
    server.answer(status(status, "X-Why: because"));
    start();
    HttpCallException failure = failure(this::get);
    assertThat(failure.code()).isEqualTo(code).isEqualTo(HttpCallException.codeOf(status));
    assertThat(failure.reason()).isEqualTo(STATUS);
    assertThat(failure.headers().getFirst("x-why")).isEqualTo("because");
    assertThat(failure.fields())
        .containsEntry("downstream", "svc")
        .containsEntry("downstream_status", status)
        .containsEntry("downstream_body", "status " + status);
  }

  @Test
  void exchangeHandsOverA4xxAsItIs() {
    server.answer(
        reply(404, "{\"name\":\"none\"}".getBytes(UTF_8), "Content-Type: application/json"));
    start();
    List<Object> seen =
        client
            .get()
            .exchange(
                (request, response) ->
                    List.of(response.getStatusCode().value(), response.bodyTo(Item.class)));
    assertThat(seen).containsExactly(404, new Item("none"));
  }

  @Test
  void theCallersOwnStatusHandlersWin() {
    server.answer(status(404));
    start();
    var own = new RestClientException("mine");
    assertThat(
            client
                .get()
                .retrieve()
                .onStatus(HttpStatusCode::isError, (request, response) -> {})
                .body(String.class))
        .isEqualTo("status 404");
    assertThatThrownBy(
            () ->
                client
                    .get()
                    .retrieve()
                    .onStatus(
                        HttpStatusCode::isError,
                        (request, response) -> {
                          throw own;
                        })
                    .body(String.class))
        .isSameAs(own);
  }

  @Test
  void anErrorBodyIsKeptOnlyInPartAndNeverWaitedForLong() {
    server.answer(
        reply(400, new byte[5_000_000]),
        inTurn(raw("HTTP/1.1 400 X\r\nContent-Length: 99\r\n\r\nstart"), stall()));
    start("timeout=1h");
    assertThat(failure(this::get).body()).hasSize(4096);
    assertThat(failure(this::get))
        .extracting(HttpCallException::reason, HttpCallException::body)
        .containsExactly(STATUS, "start");
  }

  @Test
  void interfacesAndGenericTypesWork() {
    server.answer(json("[{\"name\":\"a\"}]"), status(409));
    start();
    Api api = context.getBean(ResilientClients.class).create("svc", Api.class);
    assertThat(api.items(7, Duration.ofSeconds(9))).containsExactly(new Item("a"));
    assertThat(server.last().line()).isEqualTo("GET /items/7 HTTP/1.1");
    assertThat(failure(() -> api.add(new Item("é"))).code()).isEqualTo(ErrorCode.ALREADY_EXISTS);
    assertThat(server.last().text()).isEqualTo("{\"name\":\"é\"}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "204 X\r\n\r\n",
        "304 X\r\nContent-Length: 5\r\n\r\n",
        "200 X\r\nContent-Length: 0\r\nContent-Encoding: gzip\r\n\r\n",
        "200 X\r\nTransfer-Encoding: chunked\r\nContent-Encoding: gzip\r\n\r\n0\r\n\r\n",
        "103 X\r\n\r\nHTTP/1.1 204 X\r\n\r\n"
      })
  void anEmptyBodyIsNull(String response) {
    server.answer(raw("HTTP/1.1 " + response));
    start();
    assertThat(item()).isNull();
    assertThat(item()).isNull();
    assertThat(server.connections).hasValue(1);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,,false",
    "UTF-8,,true",
    "ISO-8859-1,;charset=ISO-8859-1,false",
    "UTF-16LE,,true",
    "UTF-16BE,;charset=UTF-16,true",
    "UTF-8,;charset=ISO-8859-1,true"
  })
  void decodesCharsetsAndByteOrderMarks(Charset charset, String parameter, boolean mark)
      throws IOException {
    byte[] body = ((mark ? "\ufeff" : "") + "{\"name\":\"é\"}").getBytes(charset);
    server.answer(
        reply(
            200,
            gzip(body),
            "Content-Encoding: gzip",
            "Content-Type: application/json" + requireNonNullElse(parameter, "")));
    start();
    assertThat(item()).isEqualTo(new Item("é"));
    assertThat(get()).isEqualTo("{\"name\":\"é\"}");
    assertThat(client.get().retrieve().body(byte[].class)).isEqualTo(body);
    assertThat(client.get().retrieve().body(InputStream.class)).hasBinaryContent(body);
    assertThat(server.last().header("Accept-Encoding")).isEqualTo("gzip");
  }

  @Test
  void readsEveryMemberOfAGzipStream() throws IOException {
    String member = new String(gzip("ab".getBytes(UTF_8)), ISO_8859_1);
    server.answer(
        inTurn(
            raw("HTTP/1.1 200 X\r\nContent-Encoding: gzip\r\n\r\n" + member),
            socket -> Thread.sleep(50),
            raw(member),
            Socket::close));
    start();
    assertThat(get()).isEqualTo("abab");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Content-Type: application/json",
        "Content-Type: text/html",
        "Content-Type: ///",
        "Content-Type: application/json;charset=none",
        "Content-Encoding: gzip",
        "Content-Encoding: br"
      })
  void anUndecodableBodyIsNeitherRetriedNorHeldAgainstTheService(String header) {
    server.answer(reply(200, "<html>".getBytes(UTF_8), header));
    start("breaker-threshold=1");
    HttpCallException failure = failure(this::item);
    assertThat(failure.reason()).isEqualTo(UNDECODABLE);
    assertThat(failure.code()).isEqualTo(ErrorCode.INTERNAL);
    assertThat(
            failure(() -> client.get().exchange((request, response) -> response.bodyTo(Item.class)))
                .reason())
        .isEqualTo(UNDECODABLE);
    assertThat(server.requests).hasSize(2);
  }

  @Test
  void aCutBodyIsNeverAShortSuccess() throws IOException {
    byte[] zipped = gzip("0123456789".repeat(99).getBytes(UTF_8));
    server.answer(
        cut(),
        cut(),
        reply(200, Arrays.copyOf(zipped, zipped.length - 9), "Content-Encoding: gzip"));
    start("max-attempts=1");
    assertThat(reasonOfGet()).isEqualTo(NETWORK);
    assertThat(
            failure(
                    () ->
                        client.get().exchange((request, response) -> response.bodyTo(String.class)))
                .reason())
        .isEqualTo(NETWORK);
    assertThat(reasonOfGet()).isEqualTo(NETWORK);
  }

  @Test
  void theSizeLimitHoldsForWhatIsDecodedOnly() throws IOException {
    server.answer(
        inTurn(raw("HTTP/1.1 200 X\r\nContent-Length: 9999999999\r\n\r\n"), stall()),
        reply(200, gzip(new byte[1025]), "Content-Encoding: gzip"));
    start("max-response-size=1KB", "timeout=1h");
    assertThat(List.of(reasonOfGet(), reasonOfGet())).containsOnly(TOO_LARGE);
    assertThat(
            failure(
                    () ->
                        client.get().exchange((request, response) -> response.bodyTo(byte[].class)))
                .reason())
        .isEqualTo(TOO_LARGE);
    assertThat(client.get().retrieve().body(InputStreamResource.class).getContentAsByteArray())
        .hasSize(1025);
    server.answer(reply(200, new byte[1024]));
    assertThat(get()).hasSize(1024);
  }

  @Test
  void aMutatedClientKeepsItsResilience() {
    server.answer(cut(), ok("whole"), status(404));
    client =
        start()
            .mutate()
            .requestInterceptor(
                (request, body, next) -> {
                  request.getHeaders().set("X-Mine", "1");
                  return next.execute(request, body);
                })
            .build();
    assertThat(get()).isEqualTo("whole");
    assertThat(server.last().header("X-Mine")).isEqualTo("1");
    assertThat(failure(this::get).body()).isEqualTo("status 404");
  }

  @Test
  void statusesAreMappedUnderSpringsMockServerToo() {
    RestClient.Builder builder = start().mutate();
    MockRestServiceServer.bindTo(builder)
        .build()
        .expect(request -> {})
        .andRespond(MockRestResponseCreators.withResourceNotFound());
    client = builder.build();
    assertThat(failure(this::get).code()).isEqualTo(ErrorCode.NOT_FOUND);
    assertThat(server.requests).isEmpty();
  }

  @Test
  void aGigabyteStreamsBothWaysInASmallHeap() throws Exception {
    byte[] mebibyte = new byte[1 << 20];
    server.answer(
        ok("stored"),
        socket -> {
          raw("HTTP/1.1 200 OK\r\nContent-Length: " + (1L << 30) + "\r\n\r\n").give(socket);
          for (int i = 0; i < 1024; i++) {
            socket.getOutputStream().write(mebibyte);
          }
        });
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-cp",
                System.getProperty("java.class.path"),
                Gigabyte.class.getName(),
                server.url())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
        .contains("downloaded " + (1L << 30));
    assertThat(server.requests.get(0).size()).isEqualTo(1L << 30);
  }

  public static final class Gigabyte {
    public static void main(String[] args) throws IOException {
      try (var context =
          new AnnotationConfigApplicationContext(HttpClientAutoConfiguration.class)) {
        RestClient client = context.getBean(ResilientClients.class).get();
        byte[] mebibyte = new byte[1 << 20];
        var source =
            new SequenceInputStream(
                Collections.enumeration(
                    Stream.generate(() -> new ByteArrayInputStream(mebibyte))
                        .limit(1024)
                        .toList()));
        client
            .put()
            .uri(args[0])
            .body(new InputStreamResource(source))
            .retrieve()
            .toBodilessEntity();
        try (InputStream body = client.get().uri(args[0]).retrieve().body(InputStream.class)) {
          System.out.println("downloaded " + body.transferTo(OutputStream.nullOutputStream()));
        }
      }
    }
  }

  @Test
  void aMutatedClientHasItsOwnBaseUrlAndStatusHandlers() throws IOException {
    try (var other = new WireServer()) {
      other.answer(status(404), status(409));
      client =
          start()
              .mutate()
              .apply(builder -> builder.baseUrl(other.url()))
              .defaultStatusHandler(status -> status.value() == 404, (request, response) -> {})
              .build();
      assertThat(get()).isEqualTo("status 404");
      assertThat(failure(this::get).status()).isEqualTo(409);
    }
  }

  @Test
  void chunksWinOverALength() {
    server.answer(
        raw(
            "HTTP/1.1 200 X\r\nContent-Length: 0\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n"));
    start();
    assertThat(get()).isEqualTo("abc");
  }

  @Test
  void aClosedStreamDoesNotReadAsEmpty() {
    List<InputStream> escaped =
        start().get().exchange((request, response) -> List.of(response.getBody()));
    assertThatThrownBy(escaped.get(0)::readAllBytes).hasMessage("the response is closed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"000", "099", "-20", "1000", "99999999999", "2x0"})
  void aStatusThatHttpDoesNotHaveIsANetworkFailure(String code) {
    server.answer(raw("HTTP/1.1 " + code + " X\r\nContent-Length: 0\r\n\r\n"));
    start();

    assertThat(reasonOfGet()).isEqualTo(HttpCallException.Reason.NETWORK);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Content-Length: x",
        "Content-Length: 1, 2",
        "Content-Length: 99999999999999999999",
        ": x",
        "Content-Type: a/b;charset=none",
        "Connection: ,\"",
        "Content-Type: */*"
      })
  void noHeaderOfAResponseGivesAnotherKindOfException(String header) {
    server.answer(inTurn(raw("HTTP/1.1 200 X\r\n" + header + "\r\n\r\n{}"), Socket::close));
    start("max-attempts=1", "breaker-threshold=100");

    for (HttpMethod method : List.of(HttpMethod.GET, HttpMethod.HEAD)) {
      for (Class<?> type : List.of(String.class, Map.class, byte[].class)) {
        assertThat(catchThrowable(() -> client.method(method).retrieve().toEntity(type)))
            .as(method + " " + type)
            .satisfiesAnyOf(
                thrown -> assertThat(thrown).isNull(),
                thrown -> assertThat(thrown).isInstanceOf(HttpCallException.class));
      }
    }
  }
}
