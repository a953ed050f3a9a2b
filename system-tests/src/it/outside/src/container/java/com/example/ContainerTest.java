package com.example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.plinth.context.RequestContext;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/** What each servlet container does in its own way, with httpmw alone, as if on Kubernetes. */
@ExtendWith(OutputCaptureExtension.class)
class ContainerTest {
  private static final BlockingQueue<SseEmitter> subscribers = new LinkedBlockingQueue<>();
  private static final BlockingQueue<String> forms = new LinkedBlockingQueue<>();
  private static final Semaphore clientGone = new Semaphore(0);

  @EnableAutoConfiguration
  @RestController
  static class App {
    @GetMapping("/address")
    String address(HttpServletRequest request) {
      String address = RequestContext.clientAddress().orElseThrow();
      boolean isTomcat = request.getServletContext().getServerInfo().contains("Tomcat");
      assertThat(isTomcat ? request.getRemoteAddr() : address).isEqualTo(address);
      return address + " " + request.getScheme();
    }

    @GetMapping("/cut")
    void cut(HttpServletResponse response) throws IOException {
      response.getWriter().append("half").flush();
      throw new IllegalStateException("after the commit");
    }

    @GetMapping("/subscribe")
    SseEmitter subscribe() throws IOException {
      var emitter = new SseEmitter();
      emitter.send("hello");
      subscribers.add(emitter);
      return emitter;
    }

    @PostMapping("/publish")
    void publish() throws Exception {
      SseEmitter subscriber = subscribers.take();
      for (int i = 0; i < 100; i++) {
        subscriber.send("x".repeat(100_000));
      }
    }

    @GetMapping("/download")
    void download(HttpServletResponse response) throws IOException {
      response.flushBuffer();
      clientGone.acquireUninterruptibly();
      for (int i = 0; i < 100; i++) {
        response.getOutputStream().write(new byte[100_000]);
      }
    }

    @PostMapping("/upload")
    void upload(@RequestBody byte[] body) {}

    @PostMapping({"/form", "/timed/form"})
    void form(@RequestParam(required = false) String a) {
      forms.add(String.valueOf(a));
    }

    @PostMapping("/timed/file")
    void file(@RequestParam MultipartFile file) {}
  }

  private final HttpClient http = HttpClient.newHttpClient();
  private ConfigurableApplicationContext context;

  private void start(String proxies, String... settings) {
    context =
        new SpringApplicationBuilder(App.class)
            .properties(
                "server.port=0",
                "server.address=127.0.0.1",
                "server.shutdown=immediate",
                "server.http2.enabled=true",
                "spring.main.cloud-platform=kubernetes",
                "plinth.http.trusted-proxies=" + proxies)
            .properties(settings)
            .run();
  }

  @AfterEach
  void stop() {
    context.close();
  }

  private int port() {
    return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port() + path));
  }

  private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  @ParameterizedTest
  @CsvSource({"192.0.2.200,127.0.0.1", "127.0.0.1,10.9.9.9", "'127.0.0.1,10.0.0.0/8',192.0.2.1"})
  void onlyTheProxiesThatAreListedChooseTheAddress(String proxies, String address)
      throws Exception {
    start(proxies);

    assertThat(
            send(request("/address")
                    .header("X-Forwarded-For", "192.0.2.66, 192.0.2.1, 10.9.9.9")
                    .header("X-Forwarded-Proto", "https"))
                .body())
        .isEqualTo(address + " https");
  }

  @Test
  void aCutBodyDoesNotLookWholeOverHttp2() throws Exception {
    start("");
    assertThat(send(request("/address")).version()).isEqualTo(HttpClient.Version.HTTP_2);

    assertThatThrownBy(() -> send(request("/cut"))).isInstanceOf(IOException.class);
  }

  @Test
  void aStalledSenderIsCutOff() throws Exception {
    start(
        "",
        "plinth.http.concurrency.limit=1",
        "plinth.http.concurrency.wait=5s",
        "plinth.http.concurrency.min-body-rate-grace=500ms",
        "plinth.http.concurrency.skip-paths=/timed/**",
        "plinth.http.timeout-overrides[0].path=/timed/**",
        "plinth.http.timeout-overrides[0].timeout=300ms");
    assertThat(statusOfStalled("/upload", "text/plain")).isEqualTo("408");
    assertThat(statusOfStalled("/timed/form", "application/x-www-form-urlencoded"))
        .isEqualTo("504");
    assertThat(statusOfStalled("/form", "application/x-www-form-urlencoded")).isEqualTo("408");
    assertThat(statusOfStalled("/timed/file", "multipart/form-data; boundary=b")).isEqualTo("504");
    assertThat(send(request("/upload").POST(HttpRequest.BodyPublishers.ofString("x"))).statusCode())
        .isEqualTo(200);
    assertThat(forms)
        .as("no handler runs with the fields of a cut form missing")
        .doesNotContain("null");
  }

  @Test
  void anHonestFormMayTakeLongerThanTheGracePeriod() throws Exception {
    start(
        "", "plinth.http.concurrency.limit=1", "plinth.http.concurrency.min-body-rate-grace=500ms");
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port())) {
      socket.setSoTimeout(5_000);
      String head = "POST /form HTTP/1.1\r\nHost: a\r\nContent-Length: 3002\r\n";
      String type = "Content-Type: application/x-www-form-urlencoded\r\n";
      socket.getOutputStream().write((head + type + "\r\na=").getBytes(UTF_8));
      for (int i = 0; i < 30; i++) {
        Thread.sleep(50);
        socket.getOutputStream().write("x".repeat(100).getBytes(UTF_8));
      }
      assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8)).endsWith("200");
    }
  }

  private String statusOfStalled(String path, String type) throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port())) {
      socket.setSoTimeout(5_000);
      String head = "POST " + path + " HTTP/1.1\r\nHost: a\r\nContent-Length: 99\r\n";
      socket
          .getOutputStream()
          .write((head + "Content-Type: " + type + "\r\n\r\n-").getBytes(UTF_8));
      return new String(socket.getInputStream().readNBytes(12), UTF_8).substring(9);
    }
  }

  private void leaveAfterTheFirstByte(String path) throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port())) {
      socket
          .getOutputStream()
          .write(("GET " + path + " HTTP/1.1\r\nHost: a\r\n\r\n").getBytes(UTF_8));
      assertThat(socket.getInputStream().read()).isEqualTo('H');
      socket.setSoLinger(true, 0);
    }
  }

  @Test
  void aClientThatLeavesIsNoErrorInItsOwnRequestAndOneInAnothers(CapturedOutput output)
      throws Exception {
    start("");
    leaveAfterTheFirstByte("/download");
    clientGone.release();
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port())) {
      socket
          .getOutputStream()
          .write(
              "POST /upload HTTP/1.1\r\nHost: a\r\nContent-Length: 99\r\n\r\nhalf".getBytes(UTF_8));
    }
    await()
        .untilAsserted(
            () ->
                assertThat(
                        output.getOut().lines().filter(line -> line.contains("request completed")))
                    .hasSize(2)
                    .allMatch(line -> line.contains("aborted_by=client")));
    assertThat(output).doesNotContain("request failed");

    leaveAfterTheFirstByte("/subscribe");
    assertThat(
            send(request("/publish")
                    .version(HttpClient.Version.HTTP_1_1)
                    .POST(HttpRequest.BodyPublishers.ofString("x")))
                .statusCode())
        .isEqualTo(500);
  }
}
