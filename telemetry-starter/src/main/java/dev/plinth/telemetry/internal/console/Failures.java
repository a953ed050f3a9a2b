package dev.plinth.telemetry.internal.console;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.plinth.internal.conventions.Frames;
import dev.plinth.internal.json.JsonObject;
import dev.plinth.internal.json.Texts;
import dev.plinth.telemetry.internal.delivery.Intakes;
import dev.plinth.telemetry.internal.delivery.SpanSnapshot;
import dev.plinth.telemetry.internal.delivery.Weights;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Failed requests and jobs, counted by type and place. Safe for any number of threads. */
public final class Failures implements Intakes.EndedSpans {
  static final int MAX_GROUPS = 200;
  private static final int MAX_TEXT = 512;
  private static final int MAX_PINNED = 20;
  private static final long MAX_PINNED_BYTES = 400_000;
  private static final Pattern FRAME =
      Pattern.compile("(?m)^\\s+at (?:\\S*/)?(([\\w.$]+)\\.[\\w$<>]+\\([^)]*\\))");

  private record Kind(String type, String place) {}

  private record Latest(long count, long millis, String trace, String name, String message) {}

  private final Frames frames;
  private final Recent.Spans window;

  /** The spans of each group's latest trace, which would soon leave the window. The latest last. */
  private final Map<Kind, List<SpanData>> pinned = new LinkedHashMap<>();

  /** The one that was seen longest ago comes first. */
  private final Map<Kind, Latest> groups = new LinkedHashMap<>();

  public Failures(Frames frames, Recent.Spans window) {
    this.window = window;
    this.frames = frames;
  }

  @Override
  public void onEnd(ReadableSpan ended) {
    // A failure within a request counts if the request fails, and then once.
    boolean isEntry =
        ended.getKind() == SpanKind.SERVER
            || ended.getKind() == SpanKind.CONSUMER
            || !ended.getParentSpanContext().isValid();
    SpanData span = isEntry ? ended.toSpanData() : null;
    if (span == null || span.getStatus().getStatusCode() != StatusCode.ERROR) {
      return;
    }
    Attributes thrown = ConsoleJson.exceptionOf(span);
    String type =
        ConsoleJson.or(
            ConsoleJson.first(thrown, "exception.type"),
            ConsoleJson.or(ConsoleJson.first(span.getAttributes(), "error.type"), "error"));
    var kind =
        new Kind(
            Texts.fit(type, MAX_TEXT),
            Texts.fit(
                ConsoleJson.or(
                    place(ConsoleJson.first(thrown, "exception.stacktrace")), span.getName()),
                MAX_TEXT));
    add(kind, span, Texts.fit(ConsoleJson.first(thrown, "exception.message"), MAX_TEXT));
    var bytes = new AtomicLong();
    Stream<SpanData> trace =
        Stream.concat(
            Stream.of(SpanSnapshot.of(span)),
            window.kept.newestFirst(other -> other.getTraceId().equals(span.getTraceId())));
    pin(
        kind,
        trace.takeWhile(one -> bytes.addAndGet(Weights.of(one)) <= MAX_PINNED_BYTES).toList());
  }

  private synchronized void pin(Kind kind, List<SpanData> trace) {
    pinned.remove(kind);
    pinned.put(kind, trace);
    if (pinned.size() > MAX_PINNED) {
      pinned.remove(pinned.keySet().iterator().next());
    }
  }

  synchronized List<SpanData> spansOf(String trace) {
    return pinned.values().stream()
        .flatMap(List::stream)
        .filter(span -> span.getTraceId().equals(trace))
        .toList();
  }

  private synchronized void add(Kind kind, SpanData span, String message) {
    Latest before = groups.remove(kind);
    long count = before == null ? 1 : before.count() + 1;
    groups.put(
        kind,
        new Latest(
            count,
            NANOSECONDS.toMillis(span.getEndEpochNanos()),
            span.getTraceId(),
            Texts.fit(span.getName(), MAX_TEXT),
            message));
    if (groups.size() > MAX_GROUPS) {
      groups.remove(groups.keySet().iterator().next());
    }
  }

  /** The first frame that is the application's; else empty. */
  private String place(String stack) {
    return FRAME
        .matcher(stack)
        .results()
        .filter(frame -> frames.isApplications(frame.group(2)))
        .map(frame -> frame.group(1))
        .findFirst()
        .orElse("");
  }

  /** The latest first. */
  synchronized List<JsonObject> toJson() {
    List<JsonObject> rows = new ArrayList<>();
    groups.forEach(
        (kind, latest) ->
            rows.add(
                0,
                new JsonObject()
                    .with("type", kind.type())
                    .with("place", kind.place())
                    .with("count", latest.count())
                    .with("time", latest.millis())
                    .with("trace", latest.trace())
                    .with("name", latest.name())
                    .with("message", latest.message())));
    return rows;
  }
}
