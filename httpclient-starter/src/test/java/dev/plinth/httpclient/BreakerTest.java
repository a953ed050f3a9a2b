package dev.plinth.httpclient;

import static dev.plinth.httpclient.HttpCallException.Reason.CIRCUIT_OPEN;
import static dev.plinth.httpclient.HttpCallException.Reason.DEADLINE;
import static dev.plinth.httpclient.HttpCallException.Reason.NETWORK;
import static dev.plinth.httpclient.HttpCallException.Reason.STATUS;
import static dev.plinth.httpclient.WireServer.after;
import static dev.plinth.httpclient.WireServer.cut;
import static dev.plinth.httpclient.WireServer.drip;
import static dev.plinth.httpclient.WireServer.inTurn;
import static dev.plinth.httpclient.WireServer.ok;
import static dev.plinth.httpclient.WireServer.raw;
import static dev.plinth.httpclient.WireServer.reset;
import static dev.plinth.httpclient.WireServer.stall;
import static dev.plinth.httpclient.WireServer.status;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import dev.plinth.context.Deadline;
import dev.plinth.xerrors.ErrorCode;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BreakerTest extends ClientTestBase {
  private void open(String... more) {
    start(
        Stream.concat(
                Stream.of("max-attempts=1", "breaker-threshold=1", "breaker-timeout=100ms"),
                Stream.of(more))
            .toArray(String[]::new));
    server.answer(status(500));
    failure(this::get);
  }

  /** Repeats the call until the breaker lets it through, and returns what it threw. */
  private static Throwable probe(ThrowingCallable call) {
    while (true) {
      Throwable thrown = catchThrowable(call);
      if (!(thrown instanceof HttpCallException failure && failure.reason() == CIRCUIT_OPEN)) {
        return thrown;
      }
      LockSupport.parkNanos(5_000_000);
    }
  }

  @Test
  void anExhaustedCallIsOneFailureAndAnOpenCircuitSendsNothing() {
    server.answer(status(500));
    start("breaker-threshold=2");
    assertThat(List.of(reasonOfGet(), reasonOfGet())).containsOnly(STATUS);
    HttpCallException refused = failure(this::get);
    assertThat(refused.reason()).isEqualTo(CIRCUIT_OPEN);
    assertThat(refused.code()).isEqualTo(ErrorCode.UNAVAILABLE);
    assertThat(refused.attempts()).isZero();
    assertThat(server.requests).hasSize(6);
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 404, 429})
  void anAnswerBelow500ResetsTheCount(int code) {
    server.answer(status(500), reset(), status(code), status(500), cut(), status(500));
    start("breaker-threshold=3", "max-attempts=1");
    for (int i = 0; i < 10; i++) {
      var unused = catchThrowable(this::get);
    }
    assertThat(server.requests).hasSize(6);
  }

  @Test
  void eachClientHasItsOwn() {
    open("breaker-timeout=1h", "plinth.client.services.other.base-url=" + server.url());
    server.answer(ok("fine"));
    assertThat(reasonOfGet()).isEqualTo(CIRCUIT_OPEN);
    assertThat(
            context
                .getBean(ResilientClients.class)
                .get("other")
                .get()
                .retrieve()
                .body(String.class))
        .isEqualTo("fine");
  }

  @Test
  void theInboundDeadlineAndAnInterruptCountNeitherWay() throws Exception {
    server.answer(status(500), stall(), stall(), status(500));
    start("breaker-threshold=2", "max-attempts=1");
    failure(this::get);
    try (var scope = Deadline.withTimeout(Duration.ofMillis(200))) {
      assertThat(reasonOfGet()).isEqualTo(DEADLINE);
    }
    Thread caller = new Thread(() -> failure(this::get));
    caller.start();
    awaitRequests(3);
    caller.interrupt();
    caller.join();
    assertThat(List.of(reasonOfGet(), reasonOfGet())).containsExactly(STATUS, CIRCUIT_OPEN);
  }

  @Test
  void exactlyOneProbePassesAndTheChangesAreLogged() throws Exception {
    open();
    var release = new CountDownLatch(1);
    server.answer(after(release, ok("back")));
    List<Future<Throwable>> calls =
        IntStream.range(0, 16).mapToObj(i -> callers.submit(() -> probe(this::get))).toList();
    awaitRequests(2);
    int before = lines.size();
    until(() -> lines.size() > before + 100);
    assertThat(server.requests).hasSize(2);
    release.countDown();
    for (Future<Throwable> call : calls) {
      assertThat(call.get()).isNull();
    }
    assertThat(warningsBesideCalls())
        .extracting("name", "from", "to")
        .containsExactly(
            tuple("svc", "closed", "open"),
            tuple("svc", "open", "half-open"),
            tuple("svc", "half-open", "closed"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hang", "error", "interrupt", "deadline", "failure", "stream left open"})
  void noOutcomeOfTheProbeLeavesItStuck(String outcome) {
    open("timeout=500ms");
    server.answer(
        switch (outcome) {
          case "failure" -> status(500);
          case "stream left open" -> drip("HTTP/1.1 200 OK\r\n\r\n");
          default -> stall();
        });
    Throwable thrown =
        probe(
            () -> {
              Thread caller = Thread.currentThread();
              try (var scope =
                  Deadline.withTimeout(
                      Duration.ofMillis(outcome.equals("deadline") ? 100 : 60_000))) {
                client
                    .put()
                    .uri("/")
                    .body(
                        out -> {
                          if (outcome.equals("error")) {
                            throw new OutOfMemoryError("in the probe");
                          } else if (outcome.equals("interrupt")) {
                            caller.interrupt();
                          }
                        })
                    .retrieve()
                    .body(InputStream.class);
              }
            });
    assertThat(Thread.interrupted()).isEqualTo(outcome.equals("interrupt"));
    assertThat(thrown == null).isEqualTo(outcome.equals("stream left open"));
    server.answer(ok("back"));
    assertThat(probe(this::get)).isNull();
  }

  @Test
  void aCallFromBeforeTheCircuitOpenedIsNotTakenForTheProbe() throws Exception {
    var old = new CountDownLatch(1);
    server.answer(after(old, ok("old")), status(500), stall());
    start("max-attempts=1", "breaker-threshold=1", "breaker-timeout=50ms");
    Future<String> slow = callers.submit(this::get);
    awaitRequests(1);
    failure(this::get);
    callers.execute(() -> probe(this::get));
    awaitRequests(3);
    old.countDown();
    assertThat(slow.get()).isEqualTo("old");
    assertThat(reasonOfGet()).isEqualTo(CIRCUIT_OPEN);
  }

  @Test
  void seesAStreamThatIsCut() {
    server.answer(cut());
    start("breaker-threshold=2");
    assertThat(
            failure(
                    () ->
                        client
                            .get()
                            .exchange((request, response) -> response.getBody().readAllBytes()))
                .reason())
        .isEqualTo(NETWORK);
    InputStream stream = client.get().retrieve().body(InputStream.class);
    assertThatThrownBy(stream::readAllBytes)
        .isInstanceOf(IOException.class)
        .hasCauseInstanceOf(HttpCallException.class);
    assertThat(reasonOfGet()).isEqualTo(CIRCUIT_OPEN);
  }

  @Test
  void seesABodyThatStallsWhileExchangeDecodesIt() {
    server.answer(inTurn(raw("HTTP/1.1 200 X\r\nContent-Length: 9\r\n\r\n"), stall()));
    start("breaker-threshold=1", "timeout=300ms");
    failure(() -> client.get().exchange((request, response) -> response.bodyTo(String.class)));
    assertThat(reasonOfGet()).isEqualTo(CIRCUIT_OPEN);
  }

  @Test
  void closingAStreamFromAnotherThreadIsNoFailure() throws Exception {
    server.answer(
        inTurn(raw("HTTP/1.1 200 X\r\nContent-Length: 9999\r\n\r\nabc"), stall()), ok("next"));
    InputStream stream = start("breaker-threshold=1").get().retrieve().body(InputStream.class);
    var underWay = new CountDownLatch(3);
    var reading = new AtomicReference<Thread>();
    Future<Throwable> reader =
        callers.submit(
            () ->
                catchThrowable(
                    () -> {
                      reading.set(Thread.currentThread());
                      while (stream.read() >= 0) {
                        underWay.countDown();
                      }
                    }));
    underWay.await();
    until(() -> Arrays.toString(reading.get().getStackTrace()).contains("Exchange.read"));
    stream.close();
    assertThat(reader.get()).hasMessage("the response is closed");
    assertThat(get()).isEqualTo("next");
  }

  @Test
  void aProbeStuckInTheSourceOfItsBodyDoesNotHoldTheCircuit() throws InterruptedException {
    open("timeout=300ms");
    var stuck = new CountDownLatch(1);
    callers.execute(
        () ->
            probe(
                () ->
                    client
                        .put()
                        .body(
                            out -> {
                              stuck.countDown();
                              while (!Thread.interrupted()) {
                                LockSupport.park();
                              }
                            })
                        .retrieve()
                        .toBodilessEntity()));
    stuck.await();
    server.answer(ok("back"));
    assertThat(probe(this::get)).isNull();
  }

  private HttpCallException.Reason reasonWithin(long millis, ThrowingCallable call) {
    try (var scope = Deadline.withTimeout(Duration.ofMillis(millis))) {
      return failure(call).reason();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"head", "body", "upload", "handshake"})
  void aSecondOfSilenceBeforeTheDeadlineIsAFailure(String stalled) throws IOException {
    WireServer.EarlyAnswer unread = socket -> new CountDownLatch(1).await();
    server.answer(
        switch (stalled) {
          case "body" -> inTurn(raw("HTTP/1.1 200 X\r\nContent-Length: 9\r\n\r\n"), stall());
          case "upload" -> unread;
          default -> stall();
        });
    try (var silent = new ServerSocket(0, 9, InetAddress.getLoopbackAddress())) {
      String url = server.url();
      // As a proxy, the server never answers the request for a tunnel.
      start(
          "breaker-threshold=1",
          stalled.equals("handshake") && factory() == null ? "proxy=" + url : "proxy=");
      String target =
          stalled.equals("handshake") ? "https://127.0.0.1:" + silent.getLocalPort() : url;
      byte[] body = new byte[stalled.equals("upload") ? 32 << 20 : 0];

      assertThat(
              reasonWithin(
                  1_600, () -> client.put().uri(target).body(body).retrieve().body(String.class)))
          .isEqualTo(DEADLINE);
      assertThat(reasonWithin(100, this::get)).isEqualTo(CIRCUIT_OPEN);
    }
  }

  @Test
  void aBodyThatIsStillArrivingAtTheDeadlineIsNoFailure() {
    server.answer(drip("HTTP/1.1 200 X\r\nContent-Length: 9999\r\n\r\n"), ok("next"));
    start("breaker-threshold=1");

    assertThat(reasonWithin(1_300, this::get)).isEqualTo(DEADLINE);
    assertThat(get()).isEqualTo("next");
  }

  @Test
  void aRetryThatTheDeadlineCutsShortDoesNotHideTheFailureBeforeIt() {
    server.answer(status(500), stall());
    start("breaker-threshold=1");

    assertThat(reasonWithin(700, this::get)).isEqualTo(DEADLINE);
    assertThat(reasonWithin(100, this::get)).isEqualTo(CIRCUIT_OPEN);
  }

  @Test
  void waitingForAConnectionCountsNeitherWay() throws Exception {
    var release = new CountDownLatch(1);
    server.answer(status(500), after(release, ok("held")), ok("next"));
    start("max-connections=1", "breaker-threshold=2", "max-attempts=1");
    failure(this::get);
    Future<String> holder = callers.submit(this::get);
    awaitRequests(2);

    assertThat(Stream.generate(() -> failure(() -> getWithin(50)).reason()).limit(15))
        .containsOnly(HttpCallException.Reason.TIMEOUT);
    release.countDown();
    assertThat(holder.get()).isEqualTo("held");
  }

  @Test
  void norDoesATimeoutThatTheWaitLeftTooLittleOf() throws Exception {
    server.answer(stall(), stall(), ok("next"));
    start("max-connections=1", "breaker-threshold=1", "max-attempts=1");
    Future<?> holder = callers.submit(() -> reasonWithin(700, this::get));
    awaitRequests(1);

    assertThat(failure(() -> getWithin(1_200)).reason())
        .isEqualTo(HttpCallException.Reason.TIMEOUT);
    holder.get();
    assertThat(get()).isEqualTo("next");
  }

  private String getWithin(long millis) {
    return client
        .get()
        .attribute(ResilientClients.TIMEOUT, Duration.ofMillis(millis))
        .retrieve()
        .body(String.class);
  }

  @Test
  void aHungServiceOpensTheCircuitThoughThePoolIsSmallerThanTheThreshold() throws Exception {
    server.answer(stall());
    start("max-connections=1", "breaker-threshold=3", "max-attempts=1", "timeout=600ms");

    // Each call after the first gets the connection only for the last 100 ms of its time.
    var calls = new ArrayList<Future<HttpCallException.Reason>>();
    for (int i = 0; i < 100 && warningsBesideCalls().isEmpty(); i++) {
      calls.add(callers.submit(this::reasonOfGet));
      Thread.sleep(100);
    }

    assertThat(calls.get(0).get()).isEqualTo(HttpCallException.Reason.TIMEOUT);
    assertThat(warningsBesideCalls()).extracting("to").containsExactly("open");
  }
}
