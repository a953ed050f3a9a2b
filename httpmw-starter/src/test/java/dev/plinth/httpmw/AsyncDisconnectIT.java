package dev.plinth.httpmw;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.opentelemetry.sdk.metrics.data.LongPointData;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;
import org.springframework.web.servlet.mvc.method.annotation.StreamingResponseBody;

/** Clients leave streaming responses at many different moments, some of which Tomcat mishandles. */
@SuppressWarnings("ThreadPriorityCheck") // Yielding varies the moments, and nothing relies on it.
class AsyncDisconnectIT {
  private static final int REQUESTS = 500;
  private static final ExecutorService senders = Executors.newCachedThreadPool();
  private static final AtomicInteger handled = new AtomicInteger();

  @RegisterExtension
  static final Service service =
      new Service(List.of(Streams.class), "plinth.http.concurrency.limit=2000");

  @RestController
  static class Streams {
    @GetMapping("/emitter")
    ResponseBodyEmitter emitter() {
      return sendUntilGone(new ResponseBodyEmitter(0L));
    }

    @GetMapping("/events")
    SseEmitter events() {
      return sendUntilGone(new SseEmitter(0L));
    }

    @GetMapping("/stream")
    StreamingResponseBody stream() {
      handled.incrementAndGet();
      return out -> {
        for (int i = 0; i < 100_000; i++) {
          out.write(new byte[1_000]);
          out.flush();
        }
      };
    }

    private static <E extends ResponseBodyEmitter> E sendUntilGone(E emitter) {
      handled.incrementAndGet();
      senders.execute(
          () -> {
            try {
              for (int i = 0; i < 2_000; i++) {
                emitter.send("x".repeat(100));
                Thread.yield();
              }
              emitter.complete();
            } catch (IOException | IllegalStateException gone) {
              // Spring's manual says that the container completes the request after this.
            }
          });
      return emitter;
    }
  }

  @AfterAll
  static void stopSenders() {
    senders.shutdownNow();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/emitter", "/events", "/stream"})
  void everyRequestEndsOnceAndReturnsItsPermit(String path) throws IOException {
    handled.set(0);
    for (int i = 0; i < REQUESTS; i++) {
      try (Socket client = service.open("GET", path, "")) {
        if (i % 2 == 0) {
          assertThat(client.getInputStream().read()).isEqualTo('H');
        } else {
          while (handled.get() <= i) {
            Thread.yield();
          }
        }
        client.setSoLinger(true, 0);
      }
    }
    await()
        .atMost(Duration.ofSeconds(10))
        .untilAsserted(
            () -> {
              assertThat(service.linesSaying("request completed").size()).isEqualTo(REQUESTS);
              assertThat(service.spans.getFinishedSpanItems().size()).isEqualTo(REQUESTS);
              assertThat(service.collect())
                  .filteredOn(metric -> metric.getName().equals("plinth.http.places.used"))
                  .flatExtracting(metric -> metric.getLongSumData().getPoints())
                  .extracting(LongPointData::getValue)
                  .containsExactly(0L);
              assertThat(service.active()).isZero();
            });
    assertThat(service.linesSaying("request completed"))
        .extracting("level")
        .doesNotContain("ERROR");
  }
}
