package dev.plinth.benchmarks.micro;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.httpclient.ResilientClients;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.web.client.RestClient;

/**
 * One GET on loopback, from a server that does the least it can, so that it hides no cost. Plinth's
 * call has its breaker, time limit, sampled span and metrics; the plain one has none of them.
 */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH calls start.
public class Calling {
  private static final byte[] ANSWER =
      "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: 29\r\n\r\n{\"sku\":\"book\",\"available\":20}"
          .getBytes(UTF_8);

  private ServerSocket server;
  private ConfigurableApplicationContext context;
  private RestClient plinth;
  private RestClient plain;

  @EnableAutoConfiguration
  static class Application {
    @Bean
    InMemoryMetricReader reader() {
      return InMemoryMetricReader.create();
    }

    /** Spans are batched for it, and it discards them. */
    @Bean
    SpanExporter exporter() {
      return SpanExporter.composite();
    }
  }

  @Setup
  public void start() throws IOException {
    server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    Thread thread = new Thread(this::serve);
    thread.setDaemon(true);
    thread.start();
    String url = "http://127.0.0.1:" + server.getLocalPort();
    context =
        new SpringApplicationBuilder(Application.class)
            .run(
                "--plinth.client.services.stock.base-url=" + url,
                "--logging.level.root=warn",
                "--spring.main.banner-mode=off");
    plinth = context.getBean(ResilientClients.class).get("stock");
    plain = RestClient.builder().baseUrl(url).requestFactory(new PlainRequests()).build();
  }

  private void serve() {
    byte[] request = new byte[4096];
    while (!server.isClosed()) {
      try (Socket socket = server.accept()) {
        socket.setTcpNoDelay(true);
        // Both clients send a GET in one piece.
        while (socket.getInputStream().read(request) > 0) {
          socket.getOutputStream().write(ANSWER);
        }
      } catch (IOException closed) {
        // The client is gone, or the run is over.
      }
    }
  }

  @TearDown
  public void stop() throws IOException {
    context.close();
    server.close();
  }

  private static @Nullable String call(RestClient client) {
    return client.get().uri("/stock/{sku}", "book").retrieve().body(String.class);
  }

  @Benchmark
  public @Nullable String callPlinth() {
    return call(plinth);
  }

  @Benchmark
  public @Nullable String callPlain() {
    return call(plain);
  }
}
