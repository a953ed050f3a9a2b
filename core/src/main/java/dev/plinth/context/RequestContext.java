package dev.plinth.context;

import dev.plinth.context.internal.ContextExecutorService;
import dev.plinth.context.internal.RequestState;
import dev.plinth.context.internal.Tasks;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;

/**
 * The ids and log fields of the work in hand. Every log line written inside a scope carries them,
 * and they cross threads with OpenTelemetry's {@link Context}.
 *
 * <pre>{@code
 * try (var scope = RequestContext.withField("tenant", tenant)) {
 *   log.info("import started");
 * }
 * }</pre>
 */
public final class RequestContext {
  private RequestContext() {}

  /** The id of the current request. */
  public static Optional<String> requestId() {
    return Optional.ofNullable(RequestState.current().requestId());
  }

  /** The id that the current request shares with the others of one operation. */
  public static Optional<String> correlationId() {
    return Optional.ofNullable(RequestState.current().correlationId());
  }

  /** The IP address that the current request came from, past any trusted proxies. */
  public static Optional<String> clientAddress() {
    return Optional.ofNullable(RequestState.current().clientAddress());
  }

  /** The current log fields. Unmodifiable. */
  public static Map<String, @Nullable Object> fields() {
    return RequestState.current().fields();
  }

  /** Sets the request id until the scope is closed. */
  public static Scope withRequestId(String id) {
    RequestState state = RequestState.current();
    return open(state.withIds(id, state.correlationId()));
  }

  /** Adds a log field until the scope is closed. */
  public static Scope withField(String key, @Nullable Object value) {
    return withFields(Collections.singletonMap(key, value));
  }

  /** Merges fields into the current ones until the scope is closed. The map is copied. */
  public static Scope withFields(Map<String, ?> fields) {
    return open(RequestState.current().withFields(fields));
  }

  /**
   * An executor whose tasks get the ids, fields, MDC, trace, identity and deadline of whoever
   * submits them. Spring's own executors need no wrapping.
   */
  public static Executor wrap(Executor executor) {
    return task -> executor.execute(Tasks.carry(task, false));
  }

  /** As {@link #wrap(Executor)}. Shutting the result down shuts down the executor. */
  public static ExecutorService wrap(ExecutorService executor) {
    return new ContextExecutorService(executor);
  }

  @SuppressWarnings("MustBeClosedChecker") // The caller closes it.
  private static Scope open(RequestState state) {
    return state.makeCurrent();
  }
}
