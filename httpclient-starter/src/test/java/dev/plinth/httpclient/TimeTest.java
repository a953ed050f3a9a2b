package dev.plinth.httpclient;

import static dev.plinth.httpclient.HttpCallException.Reason.INTERRUPTED;
import static dev.plinth.httpclient.HttpCallException.Reason.TIMEOUT;
import static dev.plinth.httpclient.WireServer.drip;
import static dev.plinth.httpclient.WireServer.inTurn;
import static dev.plinth.httpclient.WireServer.ok;
import static dev.plinth.httpclient.WireServer.stall;
import static dev.plinth.httpclient.WireServer.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.context.Deadline;
import dev.plinth.xerrors.ErrorCode;
import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TimeTest extends ClientTestBase {
  static Stream<Arguments> slowness() {
    return Stream.of(
        Arguments.of("silence", stall()),
        Arguments.of("dripped head", drip("HTTP/1.1 200 OK\r\nX: ")),
        Arguments.of("dripped body", drip("HTTP/1.1 200 OK\r\nContent-Length: 9999\r\n\r\n")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("slowness")
  void theTimeoutEnds(String name, WireServer.Answer slow) {
    server.answer(slow);
    start("timeout=300ms");
    HttpCallException failure = failure(this::get);
    assertThat(failure.reason()).isEqualTo(TIMEOUT);
    assertThat(failure.code()).isEqualTo(ErrorCode.INTERNAL);
    assertThat(server.requests).hasSize(1);
    until(server.open::isEmpty);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("slowness")
  void anAttemptLimitLeavesTimeToRetry(String name, WireServer.Answer slow) {
    server.answer(slow, ok("second"));
    start("attempt-timeout=300ms");
    assertThat(get()).isEqualTo("second");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("slowness")
  void anInterruptEndsTheCallAndStaysSet(String name, WireServer.Answer slow) throws Exception {
    server.answer(slow);
    start("timeout=1h");
    assertInterruptible(() -> server.requests.size() == 1);
    assertThat(server.requests).hasSize(1);
  }

  @Test
  void anInterruptEndsTheBackOff() throws Exception {
    server.answer(status(500));
    start("timeout=10h", "retry-delay=1h");
    assertInterruptible(() -> spans.getFinishedSpanItems().size() == 1);
  }

  private void assertInterruptible(Callable<Boolean> underWay) throws Exception {
    var call =
        new FutureTask<List<Object>>(
            () -> List.of(reasonOfGet(), Thread.currentThread().isInterrupted()));
    Thread caller = new Thread(call);
    caller.start();
    until(underWay);
    caller.interrupt();
    assertThat(call.get()).containsExactly(INTERRUPTED, true);
  }

  @Test
  void theTimeoutEndsAnUploadThatIsNotRead() {
    server.answer((WireServer.EarlyAnswer) socket -> new CountDownLatch(1).await());
    start("timeout=500ms");
    assertThat(failure(() -> post(new byte[50_000_000])).reason()).isEqualTo(TIMEOUT);
  }

  @Test
  void theTimeoutEndsTheWaitForAConnection() {
    server.answer(stall());
    start("max-connections=1", "timeout=1h");
    callers.execute(() -> failure(this::get));
    awaitRequests(1);
    HttpCallException failure =
        failure(
            () ->
                client
                    .get()
                    .attribute(ResilientClients.TIMEOUT, Duration.ofMillis(100))
                    .retrieve()
                    .toBodilessEntity());
    assertThat(failure).hasMessageContaining("waiting for a free connection");
    assertThat(server.connections).hasValue(1);
  }

  @Test
  void aBackOffThatDoesNotFitIsNotWaitedFor() {
    server.answer(status(500));
    start("timeout=10m", "retry-delay=1h");
    assertThat(failure(this::get).status()).isEqualTo(500);
    assertThat(server.requests).hasSize(1);
  }

  @Test
  void theInboundDeadlineShortensTheCallAndNoAttemptStartsAfterIt() {
    server.answer(stall());
    start("timeout=1h");
    try (var scope = Deadline.withTimeout(Duration.ofMillis(300))) {
      assertThat(failure(this::get).code()).isEqualTo(ErrorCode.DEADLINE_EXCEEDED);
      assertThat(failure(this::get).attempts()).isZero();
    }
    assertThat(server.requests).hasSize(1);
  }

  @Test
  void aCallCanHaveALongerTimeout() {
    server.answer(inTurn(socket -> Thread.sleep(200), ok("slow")));
    start("timeout=20ms");
    assertThat(
            client
                .get()
                .attribute(ResilientClients.TIMEOUT, Duration.ofMinutes(1))
                .retrieve()
                .body(String.class))
        .isEqualTo("slow");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                client
                    .get()
                    .attribute(ResilientClients.TIMEOUT, "5s")
                    .retrieve()
                    .toBodilessEntity());
  }

  @Test
  void aStreamIsBoundTooEvenIfNoOneReadsIt() {
    server.answer(
        drip("HTTP/1.1 200 OK\r\n\r\n"), drip("HTTP/1.1 200 OK\r\n\r\n"), ok("free again"));
    start("timeout=400ms", "max-connections=1");
    InputStream read = client.get().retrieve().body(InputStream.class);
    assertThatThrownBy(read::readAllBytes).cause().hasFieldOrPropertyWithValue("reason", TIMEOUT);
    client.get().retrieve().body(InputStream.class);
    until(() -> linesAt("WARN").size() == 2);
    assertThat(get()).isEqualTo("free again");
  }

  @Test
  void theLimitOfOneCallDoesNotReachTheNextOnItsConnection() {
    server.answer(ok("quick"), inTurn(socket -> Thread.sleep(700), ok("slow")));
    start("max-attempts=1");
    client
        .get()
        .attribute(ResilientClients.TIMEOUT, Duration.ofMillis(500))
        .retrieve()
        .body(String.class);
    assertThat(get()).isEqualTo("slow");
    assertThat(server.connections).hasValue(1);
  }
}
