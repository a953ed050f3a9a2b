package dev.plinth.httpmw;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.async.AsyncRequestNotUsableException;
import org.springframework.web.servlet.mvc.method.annotation.ResponseEntityExceptionHandler;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/** A handler that fails because another request's client has left has failed like any other. */
class DisconnectTest {
  @RegisterExtension
  static final Service service =
      new Service(List.of(News.class, Handled.class, Ignored.class, Details.class));

  private static final BlockingQueue<SseEmitter> subscribers = new LinkedBlockingQueue<>();
  private static final BlockingQueue<OutputStream> rawSubscribers = new LinkedBlockingQueue<>();
  private static volatile Thread subscribing;

  /** Sends until the subscriber is known to be gone, and throws what says so. */
  private static void publish() throws IOException, InterruptedException {
    SseEmitter subscriber = subscribers.take();
    for (int i = 0; i < 100; i++) {
      subscriber.send("x".repeat(100_000));
    }
  }

  @RestController
  static class News {
    @GetMapping("/subscribe")
    SseEmitter subscribe() throws IOException {
      subscribing = Thread.currentThread();
      var emitter = new SseEmitter();
      emitter.send("hello");
      subscribers.add(emitter);
      return emitter;
    }

    @PostMapping("/plain")
    void plain() throws Exception {
      publish();
    }

    @PostMapping("/later")
    Callable<Void> later() {
      return () -> {
        publish();
        return null;
      };
    }

    @GetMapping("/subscribe/raw")
    void subscribeRaw(HttpServletRequest request) throws IOException {
      subscribing = Thread.currentThread();
      AsyncContext subscriber = request.startAsync();
      subscriber.getResponse().flushBuffer();
      rawSubscribers.add(subscriber.getResponse().getOutputStream());
    }

    @PostMapping("/raw")
    void raw() throws Exception {
      OutputStream subscriber = rawSubscribers.take();
      for (int i = 0; i < 100; i++) {
        subscriber.write(new byte[100_000]);
      }
    }

    @PostMapping("/begun")
    void begun(HttpServletResponse response) throws Exception {
      response.getWriter().append("half").flush();
      publish();
    }
  }

  @RestController
  static class Handled {
    @PostMapping("/handled")
    void handled() throws Exception {
      publish();
    }

    @ExceptionHandler(IOException.class)
    ResponseEntity<String> gone() {
      return ResponseEntity.status(410).body("no one is listening");
    }
  }

  @RestController
  static class Ignored {
    @PostMapping("/ignored")
    void ignored() throws Exception {
      publish();
    }

    @ExceptionHandler(AsyncRequestNotUsableException.class)
    void ignore() {}

    @GetMapping("/eof")
    void eof(@RequestParam String answer) throws IOException {
      throw new EOFException(answer);
    }

    @ExceptionHandler
    String eof(EOFException failure) throws EOFException {
      if (failure.getMessage().isEmpty()) {
        throw failure;
      }
      return failure.getMessage();
    }
  }

  /** Spring's own handler takes every such exception for this request's. */
  @RestController
  static class Details extends ResponseEntityExceptionHandler {
    @PostMapping("/details")
    void details(HttpServletResponse response) throws Exception {
      response.setStatus(202);
      publish();
    }
  }

  private static Reply publishAfterTheSubscriberLeft(String path) throws IOException {
    try (Socket subscriber =
        service.open("GET", path.equals("/raw") ? "/subscribe/raw" : "/subscribe", "")) {
      assertThat(subscriber.getInputStream().read()).isEqualTo('H');
      // Tomcat never ends an event stream whose write fails before its first dispatch is over.
      Service.until(
          () ->
              Stream.of(subscribing.getStackTrace())
                  .noneMatch(frame -> frame.getClassName().startsWith("org.apache.coyote.")));
      subscriber.setSoLinger(true, 0);
    }
    Reply reply = service.send("POST", path, "unread");
    Service.until(() -> service.linesSaying("request completed").size() == 2);
    return reply;
  }

  @ParameterizedTest
  @ValueSource(strings = {"/plain", "/later"})
  void thePublisherGets500AndOnlyTheSubscriberCountsAsGone(String path) throws IOException {
    publishAfterTheSubscriberLeft(path).problem(500, "INTERNAL");

    assertThat(service.linesSaying("request completed"))
        .extracting(line -> tuple(line.get("path"), line.get("level"), line.get("aborted_by")))
        .containsExactlyInAnyOrder(
            tuple(path, "ERROR", null), tuple("/subscribe", "INFO", "client"));
    assertThat(service.linesWithStack()).extracting("msg").containsExactly("request failed");
  }

  @Test
  void itsOwnExceptionHandlerIsAsked() throws IOException {
    assertThat(publishAfterTheSubscriberLeft("/handled"))
        .extracting(Reply::status, Reply::body)
        .containsExactly(410, "no one is listening");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/ignored", "/details"})
  void aHandlerThatAnswersNothingLeavesA500(String path) throws IOException {
    publishAfterTheSubscriberLeft(path).problem(500, "INTERNAL");
  }

  @Test
  void anAnswerThatHadBegunIsCut() throws IOException {
    assertThat(publishAfterTheSubscriberLeft("/begun").whole()).isFalse();
    assertThat(service.linesSaying("request completed"))
        .extracting("path", "aborted_by")
        .contains(tuple("/begun", "server"));
  }

  @Test
  void whatSpringOnlyTakesForADisconnectIsNoSuccessUnlessAHandlerSaysSo() {
    service.get("/eof?answer=").problem(500, "INTERNAL");
    assertThat(service.get("/eof?answer=fine"))
        .extracting(Reply::status, Reply::body)
        .containsExactly(200, "fine");
  }

  @Test
  void soDoesOneThatWritesToASubscribersStreamItself() throws IOException {
    publishAfterTheSubscriberLeft("/raw").problem(500, "INTERNAL");
  }
}
