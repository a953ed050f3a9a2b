package dev.plinth.httpmw;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The minimum body rate with its default values, and under TLS. */
class SlowSenderIT {

  @Test
  void twentySendersOfAByteASecondLoseTheirPermits() throws Exception {
    List<Socket> senders = new ArrayList<>();
    try (Service service =
        Service.run(List.of(Endings.class), "plinth.http.concurrency.limit=20")) {
      for (int i = 0; i < 20; i++) {
        senders.add(service.open("POST", "/upload", "", "Content-Length: 1000"));
      }
      Service.until(
          () -> {
            service.collect();
            return service.active() == 20;
          });
      Service.until(() -> service.get("/items/1").status() == 503);
      await()
          .pollInterval(Duration.ofSeconds(1))
          .atMost(Duration.ofSeconds(20))
          .until(() -> sendAByteToEachUnanswered(senders) == 0);
      for (Socket sender : senders) {
        Reply.read(sender.getInputStream(), false).problem(408, "DEADLINE_EXCEEDED");
      }
      Service.until(() -> service.get("/items/1").status() == 200);
    } finally {
      for (Socket sender : senders) {
        sender.close();
      }
    }
  }

  @Test
  void aStalledSenderGetsItsAnswerUnderTls(@TempDir Path folder) throws Exception {
    Path keys = folder.resolve("keys.p12");
    List<String> keytool =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "keytool").toString()));
    keytool.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=localhost"));
    keytool.addAll(List.of("-storepass", "changeit", "-keystore", keys.toString()));
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(KeyStore.getInstance(keys.toFile(), "changeit".toCharArray()));
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    try (Service service =
            Service.run(
                List.of(Endings.class),
                "server.ssl.key-store=" + keys.toUri(),
                "server.ssl.key-store-password=changeit",
                "spring.threads.virtual.enabled=true",
                "plinth.http.concurrency.limit=1",
                "plinth.http.concurrency.min-body-rate-grace=200ms");
        Socket sender =
            tls.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), service.port())) {
      sender.setSoTimeout(10_000);
      sender
          .getOutputStream()
          .write("POST /upload HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nx".getBytes(UTF_8));
      Reply.read(sender.getInputStream(), false).problem(408, "DEADLINE_EXCEEDED");
    }
  }

  private static int sendAByteToEachUnanswered(List<Socket> senders) throws Exception {
    int unanswered = 0;
    for (Socket sender : senders) {
      if (sender.getInputStream().available() == 0) {
        sender.getOutputStream().write('x');
        unanswered++;
      }
    }
    return unanswered;
  }
}
