package dev.plinth.httpmw;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.SubmissionPublisher;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;

/** The paths under /timed have a deadline and need no permit. Those under /free have neither. */
class SlowSenderTest {
  private static final String FORM = "application/x-www-form-urlencoded";
  private static final String UPLOAD = "multipart/form-data; boundary=b";
  private static final long GRACE_MILLIS = 200;

  @RegisterExtension
  static final Service service =
      new Service(
          List.of(Readers.class),
          "server.http2.enabled=true",
          "plinth.http.concurrency.limit=1",
          "plinth.http.concurrency.min-body-rate-grace=" + GRACE_MILLIS + "ms",
          "plinth.http.concurrency.skip-paths=/timed/**,/free/**",
          "plinth.http.timeout-overrides[0].path=/timed/**",
          "plinth.http.timeout-overrides[0].timeout=100ms");

  @RestController
  @RequestMapping({"/capped", "/timed", "/free"})
  static class Readers {
    @GetMapping("/quick")
    boolean quick() {
      return Thread.currentThread().isInterrupted();
    }

    @PostMapping("/text")
    int text(@RequestBody String body) {
      return body.length();
    }

    @PostMapping("/reader")
    int reader(HttpServletRequest request) throws IOException {
      return request.getReader().readLine().length();
    }

    @PostMapping("/caught")
    String caught(InputStream body) {
      try {
        return String.valueOf(body.readAllBytes().length);
      } catch (IOException ignored) {
        return "all is well";
      }
    }

    @PostMapping("/callable")
    Callable<Integer> callable(InputStream body) {
      return () -> body.readAllBytes().length;
    }

    @PostMapping("/busy")
    int busy(InputStream body) throws Exception {
      Thread.sleep(2 * GRACE_MILLIS);
      return body.readAllBytes().length;
    }

    @RequestMapping("/form")
    int form(@RequestParam String a) {
      return a.length();
    }

    @PostMapping("/upload")
    long upload(@RequestParam MultipartFile file) {
      return file.getSize();
    }
  }

  /** Begins a request on a connection that the client means to keep. */
  private static Socket begin(String request, String type, String framing) throws IOException {
    var socket = new Socket(InetAddress.getLoopbackAddress(), service.port());
    socket.setSoTimeout(4_000);
    socket.setTcpNoDelay(true);
    write(
        socket,
        request + " HTTP/1.1\r\nHost: a\r\nContent-Type: " + type + "\r\n" + framing + "\r\n\r\n");
    return socket;
  }

  private static void write(Socket socket, String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(UTF_8));
  }

  /** Sends the piece every 50 ms, until there is an answer. The pauses are the input under test. */
  private static void trickle(Socket socket, String piece, int times) throws Exception {
    for (int i = 0; i < times && socket.getInputStream().available() == 0; i++) {
      write(socket, piece);
      Thread.sleep(50);
    }
  }

  private static void assertCutOff(Socket socket, int status) throws IOException {
    socket.setSoTimeout(2_000);
    Reply reply = Reply.read(socket.getInputStream(), false);
    reply.problem(status, "DEADLINE_EXCEEDED");
    assertThat(reply.header("Connection")).isEqualTo("close");
    assertThat(service.accessLine())
        .containsEntry("status", (long) status)
        .doesNotContainKey("aborted_by");
    assertThat(service.linesWithStack()).isEmpty();
    Service.until(() -> service.get("/capped/quick").body().equals("false"));
  }

  @ParameterizedTest
  @CsvSource({
    "POST /capped/text,text/plain,408",
    "POST /capped/reader,text/plain,408",
    "POST /capped/caught,text/plain,408",
    "POST /capped/callable,text/plain,408",
    "POST /capped/form," + FORM + ",408",
    "PUT /capped/form," + FORM + ",408",
    "POST /capped/upload," + UPLOAD + ",408",
    "POST /timed/text,text/plain,504",
    "POST /timed/reader,text/plain,504",
    "POST /timed/caught,text/plain,504",
    "POST /timed/callable,text/plain,504",
    "POST /timed/form," + FORM + ",504",
    "POST /timed/upload," + UPLOAD + ",504"
  })
  void aStalledBodyIsCutOffHoweverItIsRead(String request, String type, int status)
      throws IOException {
    try (Socket socket = begin(request, type, "Content-Length: 1000")) {
      assertCutOff(socket, status);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "/capped/text,Content-Length: 1000,'',408",
    "/timed/text,Content-Length: 1000,'',504",
    "/capped/text,Transfer-Encoding: chunked,1;extension,408",
    "/timed/text,Transfer-Encoding: chunked,1;extension,504"
  })
  void aTrickleIsCutOffEvenInsideAChunksHeader(
      String path, String framing, String start, int status) throws Exception {
    try (Socket socket = begin("POST " + path, "text/plain", framing)) {
      write(socket, start);
      trickle(socket, "x", 40);
      assertCutOff(socket, status);
    }
  }

  @Test
  void aFastStartBuysOnlyALittleTime() throws IOException {
    try (Socket socket = begin("POST /capped/text", "text/plain", "Content-Length: 1000001")) {
      write(socket, "x".repeat(1_000_000));
      assertCutOff(socket, 408);
    }
  }

  @ParameterizedTest
  @CsvSource({"/capped/text,100", "/free/text,1"})
  void anHonestSlowUploadCompletesAndSoDoesAnyWithNoPermitOrDeadline(String path, int piece)
      throws Exception {
    String framing = "Connection: close\r\nContent-Length: " + 20 * piece;
    try (Socket socket = begin("POST " + path, "text/plain", framing)) {
      trickle(socket, "x".repeat(piece), 20);
      assertThat(Reply.read(socket.getInputStream(), false).body()).isEqualTo("" + 20 * piece);
    }
  }

  @Test
  void theHandlersOwnTimeIsNotHeldAgainstTheSender() {
    assertThat(service.send("POST", "/capped/busy", "abc").body()).isEqualTo("3");
  }

  @Test
  void aLimitEndsWithItsRequestThoughTheConnectionIsKept() throws Exception {
    try (Socket socket = begin("POST /capped/text", "text/plain", "Content-Length: 1")) {
      write(socket, "x");
      write(socket, "POST /free/text HTTP/1.1\r\nHost: a\r\nConnection: close\r\n");
      write(socket, "Content-Length: 2\r\n\r\nx");
      Thread.sleep(2 * GRACE_MILLIS);
      write(socket, "x");
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8).lines())
          .filteredOn(line -> line.contains("HTTP/1.1 200"))
          .hasSize(2);
    }
  }

  @ParameterizedTest
  @CsvSource({"/capped/text,408", "/timed/text,504"})
  void overHttp2OnlyTheSlowStreamEnds(String path, long status) throws Exception {
    HttpClient client = HttpClient.newHttpClient();
    String url = "http://127.0.0.1:" + service.port();
    HttpRequest quick = HttpRequest.newBuilder(URI.create(url + "/capped/quick")).build();
    assertThat(client.send(quick, HttpResponse.BodyHandlers.ofString()).version())
        .isEqualTo(HttpClient.Version.HTTP_2);
    service.forget();
    var stalled =
        HttpRequest.newBuilder(URI.create(url + path))
            .POST(HttpRequest.BodyPublishers.fromPublisher(new SubmissionPublisher<>()));
    var unused = client.sendAsync(stalled.build(), HttpResponse.BodyHandlers.discarding());
    assertThat(service.accessLine())
        .containsEntry("status", status)
        .doesNotContainKey("aborted_by");
    assertThat(client.send(quick, HttpResponse.BodyHandlers.ofString()).body()).isEqualTo("false");
  }

  @Test
  void badSettingsStopTheStart() {
    for (String setting : List.of("min-body-rate=-1", "min-body-rate-grace=0")) {
      String property = "plinth.http.concurrency." + setting;
      assertThat(Service.refusal("plinth.http.concurrency.limit=1", property))
          .startsWith(property.replaceFirst("=.*", " is"));
    }
  }
}
