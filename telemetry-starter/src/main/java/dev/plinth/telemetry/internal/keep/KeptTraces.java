package dev.plinth.telemetry.internal.keep;

import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MINUTES;

import dev.plinth.internal.conventions.Instruments;
import dev.plinth.internal.threads.Allowance;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds the spans of unsampled requests until each has ended, and exports those that are to be
 * kept. Safe for any number of threads.
 */
public final class KeptTraces implements SpanProcessor {
  static final int MAX_OPEN = 10_000;
  static final int MAX_REMEMBERED = 1_000;
  private static final long LONGEST_WAIT_NANOS = MINUTES.toNanos(10);

  private final Keeping rules;
  private final Consumer<SpanData> export;
  private final LongSupplier clock;
  private final SharedBytes shared;
  private final Map<Keeping.Reason, Allowance> allowances;
  private final Allowance sweeps;

  /** By trace id: the traces with a request that is open, or that has lately been kept. */
  private final Map<String, PendingTrace> traces = new ConcurrentHashMap<>();

  /** The latest kept requests, by trace id. Spans that end after one of these are exported too. */
  private final Deque<Map.Entry<String, PendingRequest>> remembered = new ArrayDeque<>();

  private volatile @Nullable LongCounter decisions;

  public KeptTraces(Keeping rules, Consumer<SpanData> export, LongSupplier clock) {
    this.rules = rules;
    this.export = export;
    this.clock = clock;
    shared = new SharedBytes(rules.maxBytes());
    // One each, so that slow requests cannot use up the share of the failed ones.
    allowances =
        Map.of(
            Keeping.Reason.FAILED,
            new Allowance(rules.perSecond(), clock),
            Keeping.Reason.SLOW,
            new Allowance(rules.perSecond(), clock));
    sweeps = new Allowance(1, clock);
  }

  public void measure(Meter meter) {
    decisions =
        new Instruments(meter)
            .counter(
                "plinth.traces.kept",
                "{request}",
                "Unsampled requests that failed or were slow, by whether they were exported.")
            .build();
  }

  /** The sampler's own decisions, but what it drops of a request is recorded all the same. */
  public Sampler around(Sampler sampler) {
    return new RecordingSampler(
        sampler,
        (parent, trace, kind) ->
            isRequest(parent, kind)
                || (parent.isValid() && !parent.isSampled() && traces.containsKey(trace)));
  }

  /** A skipped path has a parent in this service that is not sampled, and so is none. */
  private static boolean isRequest(SpanContext parent, SpanKind kind) {
    return kind == SpanKind.SERVER && (!parent.isValid() || parent.isRemote());
  }

  @Override
  public void onStart(Context parent, ReadWriteSpan span) {
    if (span.getSpanContext().isSampled()) {
      return;
    }
    String id = span.getSpanContext().getTraceId();
    if (isRequest(span.getParentSpanContext(), span.getKind())) {
      startRequest(id, span);
      return;
    }
    PendingTrace trace = traces.get(id);
    if (trace != null) {
      trace.spanStarted(span);
    }
  }

  private void startRequest(String traceId, ReadableSpan span) {
    if ((traces.size() >= MAX_OPEN || shared.isNearlyFull()) && sweeps.take()) {
      forgetOld();
    }
    if (traces.size() < MAX_OPEN) {
      // A trace gains a request and is removed only inside the map's own lock for its id, so a
      // request never joins a trace that is being removed.
      traces.compute(
          traceId,
          (id, known) -> {
            PendingTrace trace = known != null ? known : new PendingTrace(shared);
            trace.requestStarted(span, clock.getAsLong());
            return trace;
          });
    }
  }

  /** Forgets long event streams, and requests whose end was never seen. */
  private void forgetOld() {
    long oldest = clock.getAsLong() - LONGEST_WAIT_NANOS;
    traces.forEach(
        (id, trace) -> {
          trace.discardRequestsOpenSince(oldest);
          removeIfEmpty(id);
        });
  }

  private void removeIfEmpty(String traceId) {
    traces.computeIfPresent(traceId, (id, trace) -> trace.isEmpty() ? null : trace);
  }

  @Override
  public void onEnd(ReadableSpan span) {
    if (span.getSpanContext().isSampled()) {
      return;
    }
    String id = span.getSpanContext().getTraceId();
    PendingTrace trace = traces.get(id);
    List<SpanData> toExport = new ArrayList<>();
    if (isRequest(span.getParentSpanContext(), span.getKind())) {
      endRequest(id, trace, span, toExport);
    } else if (trace != null) {
      trace.spanEnded(span, toExport);
    }
    // The export runs the application's span filters, so no lock is held here.
    toExport.forEach(export);
  }

  private void endRequest(
      String traceId, @Nullable PendingTrace trace, ReadableSpan span, List<SpanData> toExport) {
    Keeping.Reason wanted = rules.reasonFor(span);
    Keeping.Reason reason = wanted != null && isAllowed(wanted) ? wanted : null;
    PendingRequest request = trace == null ? null : trace.requestEnded(span, reason, toExport);
    if (request == null && reason != null) {
      // A request for which there was no room still has its server span.
      toExport.add(new KeptSpan(span.toSpanData(), reason, 0));
    }
    if (request != null && request.isKept()) {
      remember(traceId, request);
    } else {
      removeIfEmpty(traceId);
    }
  }

  private boolean isAllowed(Keeping.Reason reason) {
    boolean allowed = requireNonNull(allowances.get(reason)).take();
    LongCounter counter = decisions;
    if (counter != null) {
      counter.add(
          1,
          Attributes.of(
              stringKey("reason"),
              reason.word(),
              stringKey("outcome"),
              allowed ? "exported" : "over_rate"));
    }
    return allowed;
  }

  private void remember(String traceId, PendingRequest request) {
    synchronized (remembered) {
      remembered.add(Map.entry(traceId, request));
      if (remembered.size() > MAX_REMEMBERED) {
        Map.Entry<String, PendingRequest> oldest = remembered.remove();
        requireNonNull(traces.get(oldest.getKey())).forget(oldest.getValue());
        removeIfEmpty(oldest.getKey());
      }
    }
  }

  long waitingBytes() {
    return shared.used();
  }

  int known() {
    return traces.size();
  }

  @Override
  public boolean isStartRequired() {
    return true;
  }

  @Override
  public boolean isEndRequired() {
    return true;
  }
}
