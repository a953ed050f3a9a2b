package dev.plinth.logz.internal;

import dev.plinth.context.internal.RequestState;
import dev.plinth.internal.json.PlainValues;
import dev.plinth.internal.json.Texts;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.context.Context;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A copy of what a held line takes from its thread: the ids, the request context's fields and the
 * MDC. Most lines of a request have equal ones.
 */
record HeldContext(
    @Nullable String requestId, @Nullable String correlationId, HeldFields fields, HeldFields mdc) {

  static HeldContext copyOf(Context context, Map<String, String> mdc) {
    RequestState state = RequestState.of(context);
    String requestId = state.requestId();
    return new HeldContext(
        requestId == null ? null : Texts.fit(requestId, PlainValues.MAX_KEY_LENGTH),
        state.correlationId(),
        HeldFields.copyOf(state.fields()::forEach),
        HeldFields.copyOf(
            put -> {
              TraceMdc.correlation().forEachField(context, put);
              mdc.forEach(put);
            }));
  }

  HeldContext cut(int maxFields, int maxLength) {
    return new HeldContext(
        requestId, correlationId, fields.cut(maxFields, maxLength), mdc.cut(maxFields, maxLength));
  }

  long characters() {
    return LogLine.characters("", requestId) + fields.characters() + mdc.characters();
  }

  /** The MDC for an event. The export gets the rest of the current context, such as its baggage. */
  ContextMdc toMdc(SpanContext span) {
    Map<String, String> entries = new LinkedHashMap<>();
    mdc.values().forEach((key, value) -> entries.put(key, value == null ? null : value.toString()));
    String address = RequestState.current().clientAddress();
    var state = new RequestState(requestId, correlationId, address, fields.values());
    return new ContextMdc(Context.current().with(Span.wrap(span)).with(state), entries);
  }
}
