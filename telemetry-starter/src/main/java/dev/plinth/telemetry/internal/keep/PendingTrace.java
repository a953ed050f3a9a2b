package dev.plinth.telemetry.internal.keep;

import dev.plinth.telemetry.internal.delivery.SpanSnapshot;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells which request each span of one unsampled trace belongs to. A trace can have many requests
 * in this service, and each is kept or not by its own outcome. Safe for any number of threads.
 */
final class PendingTrace {
  private static final int MAX_OPEN_SPANS = 2_000;

  private final SharedBytes shared;

  /** By span id: the spans that have not ended, and the server spans of kept requests. */
  private final Map<String, PendingRequest> owners = new HashMap<>();

  /** The requests that are open or kept, oldest first. */
  private final List<PendingRequest> requests = new ArrayList<>(1);

  PendingTrace(SharedBytes shared) {
    this.shared = shared;
  }

  synchronized void requestStarted(ReadableSpan span, long nowNanos) {
    if (owners.size() < MAX_OPEN_SPANS) {
      PendingRequest caller = owners.get(span.getParentSpanContext().getSpanId());
      boolean hasCaller = caller != null && caller.isOpen();
      var request = new PendingRequest(idOf(span), hasCaller ? caller : null, shared, nowNanos);
      requests.add(request);
      owners.put(request.spanId, request);
    }
  }

  synchronized void spanStarted(ReadableSpan span) {
    PendingRequest owner = owners.get(span.getParentSpanContext().getSpanId());
    if (owner != null && owners.size() < MAX_OPEN_SPANS) {
      owners.put(idOf(span), owner);
    }
  }

  /** A span whose parent had ended before it started is given to the trace's latest request. */
  synchronized void spanEnded(ReadableSpan span, List<SpanData> toExport) {
    PendingRequest owner = owners.remove(idOf(span));
    if (owner == null && !requests.isEmpty()) {
      owner = requests.get(requests.size() - 1);
    }
    if (owner != null) {
      owner.add(SpanSnapshot.of(span.toSpanData()), toExport);
    }
  }

  /** Returns the request, or null if there was no room for it or it has been forgotten. */
  synchronized @Nullable PendingRequest requestEnded(
      ReadableSpan span, Keeping.@Nullable Reason reason, List<SpanData> toExport) {
    PendingRequest request = owners.get(idOf(span));
    if (request != null) {
      request.end(span, reason, toExport);
      if (!request.isKept()) {
        forget(request);
      }
    }
    return request;
  }

  synchronized void forget(PendingRequest request) {
    requests.remove(request);
    owners.remove(request.spanId);
  }

  synchronized void discardRequestsOpenSince(long nanos) {
    for (PendingRequest request : List.copyOf(requests)) {
      if (request.isOpen() && request.startNanos - nanos < 0) {
        request.discard();
        forget(request);
      }
    }
  }

  synchronized boolean isEmpty() {
    return requests.isEmpty();
  }

  private static String idOf(ReadableSpan span) {
    return span.getSpanContext().getSpanId();
  }
}
