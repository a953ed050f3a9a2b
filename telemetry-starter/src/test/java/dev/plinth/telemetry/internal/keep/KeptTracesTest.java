package dev.plinth.telemetry.internal.keep;

import static io.opentelemetry.api.common.AttributeKey.longKey;
import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeptTracesTest {
  private static final long ROOM = 8 << 20;

  private final List<SpanData> sent = new ArrayList<>();
  private final AtomicLong now = new AtomicLong();
  private final KeptTraces kept =
      new KeptTraces(new Keeping(true, Duration.ofMinutes(1), 10, ROOM), sent::add, now::get);
  private final Tracer tracer =
      SdkTracerProvider.builder()
          .setSampler(kept.around(Sampler.parentBased(Sampler.alwaysOff())))
          .addSpanProcessor(kept)
          .build()
          .get("test");

  private Span request(Context parent) {
    return tracer.spanBuilder("request").setSpanKind(SpanKind.SERVER).setParent(parent).startSpan();
  }

  private Span request() {
    return request(Context.root());
  }

  private Span child(Span parent, String name) {
    return tracer.spanBuilder(name).setParent(Context.root().with(parent)).startSpan();
  }

  private static void end(Span request, long status) {
    request.setAttribute("http.response.status_code", status).end();
  }

  private static Context calledBy(Span caller) {
    SpanContext own = caller.getSpanContext();
    return Context.root()
        .with(
            Span.wrap(
                SpanContext.createFromRemoteParent(
                    own.getTraceId(), own.getSpanId(), own.getTraceFlags(), own.getTraceState())));
  }

  private List<String> sent() {
    return sent.stream()
        .map(span -> span.getName() + " " + span.getAttributes().get(stringKey("plinth.kept")))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(longs = {200, 404, 500})
  void lateSpansFollowTheDecision(long status) {
    Span request = request();
    child(request, "early").end();
    Span slow = child(request, "ends late");
    end(request, status);
    slow.end();
    child(request, "starts late").end();

    assertThat(request.getSpanContext().isSampled()).isFalse();
    assertThat(sent())
        .isEqualTo(
            status < 500
                ? List.of()
                : List.of(
                    "early failed", "request failed", "ends late failed", "starts late failed"));
    assertThat(kept.waitingBytes()).isZero();
    assertThat(kept.known()).isEqualTo(status < 500 ? 0 : 1);
  }

  @Test
  void micrometersStatusCountsAndItsErrorAloneDoesNot() {
    request().setAttribute("status", "404").setStatus(StatusCode.ERROR).end();
    assertThat(sent).isEmpty();
    request().setAttribute("status", "503").end();
    assertThat(sent).hasSize(1);
  }

  @Test
  void aServiceThatCallsItselfKeepsBothRequests() {
    Span outer = request();
    Span call = child(outer, "call");
    end(request(calledBy(call)), 200);
    call.end();
    end(outer, 500);
    assertThat(sent()).containsExactly("request failed", "call failed", "request failed");
  }

  @Test
  void aCallerWhoRepeatsAKeptIdGetsNothingMoreKept() {
    Span first = request();
    end(first, 500);
    end(request(calledBy(first)), 200);
    assertThat(sent).hasSize(1);
  }

  @Test
  void whatIsNoRequestIsNotRecorded() {
    Span job = tracer.spanBuilder("job").setNoParent().startSpan();
    assertThat(job.isRecording()).isFalse();
    assertThat(request(Context.root().with(job)).isRecording()).isFalse();
  }

  @Test
  void anOutageIsKeptAtTheRateAndLeavesSlowRequestsTheirOwn() {
    for (int i = 0; i < 2_000; i++) {
      end(request(), 500);
    }
    assertThat(sent).hasSize(200);
    now.addAndGet(SECONDS.toNanos(1));
    for (int i = 0; i < 100; i++) {
      end(request(), 500);
    }
    assertThat(sent).hasSize(210);
    request().setAttribute("http.response.status_code", 200).end(Instant.now().plusSeconds(120));
    assertThat(sent()).last().isEqualTo("request slow");

    for (int i = 0; i < 10 * KeptTraces.MAX_REMEMBERED; i++) {
      now.addAndGet(SECONDS.toNanos(1));
      end(request(), 500);
    }
    assertThat(kept.known()).isEqualTo(KeptTraces.MAX_REMEMBERED);
  }

  @Test
  void waitingSpansAreBoundedAndTheLossIsTold() {
    String large = "x".repeat(50_000);
    List<Span> requests = Stream.generate(this::request).limit(8).toList();
    requests.forEach(
        request ->
            IntStream.range(0, 100)
                .forEach(i -> child(request, "work").setAttribute("a", large).end()));
    assertThat(kept.waitingBytes()).isBetween(ROOM / 2, ROOM);

    end(requests.get(0), 500);
    assertThat(sent.get(sent.size() - 1).getAttributes().get(longKey("plinth.kept.lost_spans")))
        .isPositive()
        .isEqualTo(101 - sent.size());
    requests.forEach(request -> end(request, 200));
    assertThat(kept.waitingBytes()).isZero();
  }

  @Test
  void aFullTraceKeepsItsFailuresAndItsLatestSpans() {
    Span request = request();
    child(request, "early failure").setStatus(StatusCode.ERROR).end();
    IntStream.range(0, 10_000).forEach(i -> child(request, "statement " + i).end());
    child(request, "last failure").setStatus(StatusCode.ERROR).end();
    end(request, 500);

    assertThat(sent())
        .contains("early failure failed", "statement 9999 failed", "last failure failed")
        .doesNotContain("statement 0 failed");
    assertThat(sent.get(sent.size() - 1).getAttributes().get(longKey("plinth.kept.lost_spans")))
        .isEqualTo(10_003 - sent.size());
  }

  @Test
  void aFailureFindsRoomWhenOtherRequestsHaveFilledTheBuffer() {
    for (int i = 0; i < 3; i++) {
      Span busy = request();
      IntStream.range(0, 10_000).forEach(n -> child(busy, "statement").end());
    }
    Span request = request();
    child(request, "the failing statement").setStatus(StatusCode.ERROR).end();
    end(request, 500);

    assertThat(sent()).containsExactly("the failing statement failed", "request failed");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyFailureIsKeptAmongRequestsThatShareATrace(boolean calledByTheLongRequest) {
    Span caller = tracer.spanBuilder("another service").setNoParent().startSpan();
    Span longRequest = request(calledBy(caller));
    for (int i = 1; i <= 3_000; i++) {
      Span request = request(calledBy(calledByTheLongRequest ? longRequest : caller));
      boolean fails = i % 100 == 0;
      for (int statement = 0; statement < 10; statement++) {
        child(request, fails ? "of a failure" : "of a success").end();
      }
      end(request.updateName(fails ? "failure" : "success"), fails ? 500 : 200);
    }

    assertThat(sent()).filteredOn("failure failed"::equals).hasSize(30);
    assertThat(sent()).filteredOn("of a failure failed"::equals).hasSize(300);
    assertThat(sent).hasSize(330);
    end(longRequest, 200);
    assertThat(sent().contains("request failed")).isEqualTo(calledByTheLongRequest);
    assertThat(kept.waitingBytes()).isZero();
  }

  @Test
  void aSpanWhoseParentHasEndedStillBelongsToItsRequest() {
    Span request = request();
    Span parent = child(request, "parent");
    parent.end();
    child(parent, "task").end();
    end(request, 500);
    child(parent, "late task").end();

    assertThat(sent())
        .containsExactly("parent failed", "task failed", "request failed", "late task failed");
  }

  @Test
  void requestsThatNeverEndAreForgotten() {
    for (int i = 0; i < 2 * KeptTraces.MAX_OPEN; i++) {
      child(request(), "work").end();
    }
    assertThat(kept.known()).isEqualTo(KeptTraces.MAX_OPEN);
    now.addAndGet(MINUTES.toNanos(11));
    request();
    assertThat(kept.known()).isOne();
    assertThat(kept.waitingBytes()).isZero();
  }
}
