package dev.plinth.telemetry.internal.console;

import dev.plinth.telemetry.internal.delivery.AttributeLists;
import dev.plinth.telemetry.internal.delivery.Intakes;
import dev.plinth.telemetry.internal.delivery.SpanSnapshot;
import dev.plinth.telemetry.internal.delivery.Weights;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.logs.LogRecordProcessor;
import io.opentelemetry.sdk.logs.ReadWriteLogRecord;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The latest items, within a number and a weight. Safe for any number of threads. */
public final class Recent<T> {
  private static final int MAX_ITEMS = 5_000;
  private static final long MAX_BYTES = 8 * 1024 * 1024;

  private record Held<T>(T item, long bytes) {}

  private final Deque<Held<T>> held = new ArrayDeque<>();
  private long bytes;

  synchronized void add(T item, long weight) {
    if (weight < MAX_BYTES / 8) {
      held.addFirst(new Held<>(item, weight));
      bytes += weight;
    }
    while (held.size() > MAX_ITEMS || bytes > MAX_BYTES) {
      bytes -= held.removeLast().bytes();
    }
  }

  /** A copy, so that reading it holds up no one who adds. */
  Stream<T> newestFirst(Predicate<T> wanted) {
    List<Held<T>> copy;
    synchronized (this) {
      copy = new ArrayList<>(held);
    }
    return copy.stream().map(Held::item).filter(wanted);
  }

  /** Keeps the latest log records, which logz has masked already. */
  public static final class Logs implements LogRecordProcessor {
    final Recent<LogRecordData> kept = new Recent<>();

    @Override
    public void onEmit(Context context, ReadWriteLogRecord record) {
      LogRecordData data = AttributeLists.copied(record);
      kept.add(data, Weights.of(data));
    }
  }

  /** Keeps the spans that have ended lately. */
  public static final class Spans implements Intakes.EndedSpans {
    final Recent<SpanData> kept = new Recent<>();

    @Override
    public void onEnd(ReadableSpan span) {
      SpanData data = SpanSnapshot.of(span.toSpanData());
      kept.add(data, Weights.of(data));
    }
  }
}
