package dev.plinth.telemetry.internal.keep;

import dev.plinth.telemetry.internal.delivery.SpanSnapshot;
import dev.plinth.telemetry.internal.delivery.Weights;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The ended spans of one unsampled request, which wait until it is known whether the request is
 * kept. When there is no room, the oldest spans go first and failed spans go last. The lock of the
 * {@link PendingTrace} guards this class.
 */
final class PendingRequest {
  private static final long MAX_BYTES = 4 * 1024 * 1024;

  private record Waiting(SpanData span, long bytes) {}

  final String spanId;
  final long startNanos;

  /** The open request of this service that made the call, if the service has called itself. */
  private final @Nullable PendingRequest caller;

  private final SharedBytes shared;
  private Deque<Waiting> succeeded = new ArrayDeque<>(0);
  private Deque<Waiting> failed = new ArrayDeque<>(0);
  private long bytes;
  private long lost;
  private boolean open = true;

  /** Why the request is kept. It is set early if a request that this one made is kept. */
  private Keeping.@Nullable Reason reason;

  PendingRequest(
      String spanId, @Nullable PendingRequest caller, SharedBytes shared, long startNanos) {
    this.spanId = spanId;
    this.caller = caller;
    this.shared = shared;
    this.startNanos = startNanos;
  }

  boolean isOpen() {
    return open;
  }

  boolean isKept() {
    return !open && reason != null;
  }

  /** Holds the span while the request is open. A later span follows the request's decision. */
  void add(SpanData span, List<SpanData> toExport) {
    long weight = Weights.of(span);
    if (open) {
      hold(new Waiting(span, weight));
    } else if (reason != null && bytes + weight <= MAX_BYTES) {
      bytes += weight;
      toExport.add(new KeptSpan(span, reason, 0));
    }
  }

  private void hold(Waiting next) {
    boolean isFailure = next.span().getStatus().getStatusCode() == StatusCode.ERROR;
    if (next.bytes() > MAX_BYTES / 2) {
      lost++;
      return;
    }
    while (bytes + next.bytes() > MAX_BYTES || !shared.tryTake(next.bytes(), isFailure)) {
      lost++;
      Waiting oldest = succeeded.isEmpty() && isFailure ? failed.poll() : succeeded.poll();
      if (oldest == null) {
        return;
      }
      bytes -= oldest.bytes();
      shared.giveBack(oldest.bytes());
    }
    bytes += next.bytes();
    (isFailure ? failed : succeeded).add(next);
  }

  /**
   * Ends the request. The spans of one that is not kept go to its caller, which may yet be kept.
   *
   * @param ownReason why this request's own outcome keeps it, if it does
   */
  void end(ReadableSpan serverSpan, Keeping.@Nullable Reason ownReason, List<SpanData> toExport) {
    Keeping.Reason keptFor = ownReason != null ? ownReason : reason;
    if (keptFor != null) {
      waiting().forEach(span -> toExport.add(new KeptSpan(span, keptFor, 0)));
      toExport.add(new KeptSpan(serverSpan.toSpanData(), keptFor, lost));
      if (caller != null && caller.open && caller.reason == null) {
        caller.reason = keptFor;
      }
    } else if (caller != null) {
      List<SpanData> spans = waiting();
      release();
      spans.forEach(span -> caller.add(span, toExport));
      caller.add(SpanSnapshot.of(serverSpan.toSpanData()), toExport);
      caller.lost += lost;
    }
    discard();
    reason = keptFor;
  }

  /** Closes the request and exports nothing of it. */
  void discard() {
    release();
    open = false;
    reason = null;
  }

  private List<SpanData> waiting() {
    return Stream.concat(succeeded.stream(), failed.stream()).map(Waiting::span).toList();
  }

  private void release() {
    shared.giveBack(bytes);
    bytes = 0;
    // A cleared deque would keep its array for as long as the request is remembered.
    succeeded = succeeded.isEmpty() ? succeeded : new ArrayDeque<>(0);
    failed = failed.isEmpty() ? failed : new ArrayDeque<>(0);
  }
}
