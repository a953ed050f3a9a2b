package dev.plinth.logz.internal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import dev.plinth.context.internal.RequestState;
import dev.plinth.internal.json.PlainValues;
import dev.plinth.internal.json.Texts;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.KeyValuePair;

/**
 * One event with its context gathered: unique keys, masked and bounded values. Text, JSON and OTLP
 * are all written from this, so they cannot disagree.
 *
 * <p>Of two fields with one key, the one nearer to the call wins. A field never replaces what the
 * line itself says (its message, ids or exception): it is kept as {@code field.KEY}.
 */
final class LogLine {
  static final String ERROR = "error";
  static final String ERROR_TYPE = "error_type";
  static final String STACK = "stack";
  static final int MAX_FIELDS = 120;

  private static final String ERROR_CODE = "error_code";
  private static final FieldKey THREAD = FieldKey.own("thread");
  private static final FieldKey MARKERS = FieldKey.own("markers");
  private static final FieldKey NO_LOGGER = FieldKey.own("");
  private static final String[] LEADING_FIELDS = {"user_id", "tenant"};

  /** The memory of a field beside its text, in characters of two bytes. */
  private static final int FIELD_OVERHEAD = 32;

  private FieldRules rules = FieldRules.current();
  private Instant time = Instant.EPOCH;
  private Level level = Level.INFO;
  private FieldKey logger = NO_LOGGER;
  private String thread = "";
  Context context = Context.root();
  String message = "";

  /** Keys and values in turn. */
  private @Nullable Object[] pairs = new Object[32];

  /** The number of fields: everything after the message, in the order it is written. */
  int size;

  /** A bit for each position that holds what the line itself says. These come first. */
  private int own;

  /** A bit for the hash of each key, so that most new keys need no search. */
  private long hashes;

  private int dropped;

  private final BiConsumer<FieldKey, String> putOwn = this::putOwn;
  private final BiConsumer<@Nullable Object, @Nullable Object> put = this::put;

  static LogLine of(ILoggingEvent event) {
    return new LogLine().read(event);
  }

  /** Lets go of what was read, so that this can read another event. */
  void clear() {
    Arrays.fill(pairs, 0, 2 * size, null);
    context = Context.root();
    message = "";
    size = 0;
    own = 0;
    hashes = 0;
    dropped = 0;
  }

  /** For a line that is new or cleared. */
  LogLine read(ILoggingEvent event) {
    rules = FieldRules.current();
    time = event.getInstant();
    level = event.getLevel();
    logger = rules.key(event.getLoggerName());
    thread = Texts.fit(String.valueOf(event.getThreadName()), PlainValues.MAX_LENGTH);
    message = Texts.fit(String.valueOf(event.getFormattedMessage()), PlainValues.MAX_LENGTH);
    Map<String, String> mdc = event.getMDCPropertyMap();
    if (mdc instanceof ContextMdc captured) {
      context = captured.context;
      mdc = captured.plain;
    }
    Map<String, @Nullable Object> scoped = RequestState.of(context).fields();
    List<KeyValuePair> given = requireNonNullElse(event.getKeyValuePairs(), List.of());

    ContextMdc.forEachId(context, putOwn);
    for (String key : LEADING_FIELDS) {
      if (scoped.containsKey(key)) {
        append(rules.key(key), null);
      }
    }
    HeldLine held = event instanceof HeldLine.Event copy ? copy.line : null;
    List<Throwable> causes = putException(event.getThrowableProxy(), held, given);
    putAll(rules.staticFields);
    TraceMdc.correlation().forEachField(context, put);
    putAll(mdc);
    putAll(scoped);
    if (held != null) {
      putAll(held.errorFields().values());
      dropped += held.droppedFields();
    } else if (!causes.isEmpty()) {
      ErrorDetails.forEachField(causes, put);
    }
    Set<String> markers = Markers.read(event.getArgumentArray(), event.getMarkerList(), put);
    for (int i = 0; i < given.size(); i++) {
      KeyValuePair pair = given.get(i);
      put(pair.key, pair.value);
    }
    if (!markers.isEmpty()) {
      putIfFree(MARKERS, Texts.fit(String.join(",", markers), PlainValues.MAX_LENGTH));
    }
    if (dropped > 0) {
      append(rules.key(FieldKey.DROPPED), (long) dropped);
    }
    return this;
  }

  /**
   * For a line that is to wait. Of its context it keeps only the ids of the span, and then refers
   * to no object of the application's.
   */
  LogLine detach() {
    context = Context.root().with(Span.wrap(Span.fromContext(context).getSpanContext()));
    return this;
  }

  /** Roughly the memory that the line takes, in characters of two bytes. */
  long characters() {
    long total = 4L * FIELD_OVERHEAD + message.length();
    for (int i = 0; i < size; i++) {
      total += characters(keyAt(i).name(), valueAt(i));
    }
    return total;
  }

  /** Likewise for one field. */
  static long characters(String key, @Nullable Object value) {
    return (long) FIELD_OVERHEAD
        + key.length()
        + (value instanceof String text ? text.length() : 0);
  }

  /** Adds the name of the thread as the last field. */
  LogLine withThread() {
    putIfFree(THREAD, thread);
    return this;
  }

  /** Here a field of the application's keeps its key, and what the line says gives way. */
  private void putIfFree(FieldKey wanted, String value) {
    boolean free = indexOf(wanted) < 0;
    FieldKey key = free ? wanted : rules.key("log." + wanted.name());
    if (free || indexOf(key) < 0) {
      append(key, value);
    }
  }

  Instant time() {
    return time;
  }

  Level level() {
    return level;
  }

  /** A logger's name is bounded and remembered as a key is. */
  FieldKey loggerKey() {
    return logger;
  }

  FieldKey keyAt(int index) {
    return (FieldKey) requireNonNull(pairs[2 * index]);
  }

  @Nullable Object valueAt(int index) {
    return pairs[2 * index + 1];
  }

  /** Whether the field is one of the line's ids or a part of its exception. */
  boolean isOwn(int index) {
    return index < Integer.SIZE && (own & (1 << index)) != 0;
  }

  private List<Throwable> putException(
      @Nullable IThrowableProxy exception, @Nullable HeldLine held, List<KeyValuePair> given) {
    if (exception == null) {
      return List.of();
    }
    List<Throwable> causes = Throwables.chain(exception);
    String type = Throwables.typeOf(exception);
    putOwn(
        rules.key(ERROR),
        Texts.fit(requireNonNullElse(exception.getMessage(), type), PlainValues.MAX_LENGTH));
    putOwn(rules.key(ERROR_TYPE), type);
    String code = held != null ? held.header().errorCode() : ErrorDetails.code(causes);
    boolean isAnswered = logger.name().equals(Loggers.RECOVER);
    for (int i = 0; isAnswered && i < given.size(); i++) {
      // That logger may state the code that it answered with, in place of the exception's.
      if (ERROR_CODE.equals(given.get(i).key) && given.get(i).value instanceof String answered) {
        code = answered;
      }
    }
    if (code != null) {
      putOwn(rules.key(ERROR_CODE), code);
    }
    // That logger warns of an exception that it has answered with a 4xx.
    boolean isExpected = isAnswered && level == Level.WARN;
    putOwn(rules.key(STACK), StackTraces.print(exception, isExpected));
    return causes;
  }

  private void putOwn(FieldKey key, String value) {
    own |= 1 << size;
    append(key, value);
  }

  private void putAll(Map<String, ?> fields) {
    if (!fields.isEmpty()) {
      fields.forEach(put);
    }
  }

  private void put(@Nullable Object rawKey, @Nullable Object rawValue) {
    FieldKey key = rules.key(Texts.of(rawKey));
    Object value = rules.value(key, rawValue);
    int at = indexOf(key);
    boolean taken = at >= 0 && isOwn(at);
    if (taken && Objects.equals(valueAt(at), value)) {
      return;
    }
    if (taken || key.reserved()) {
      key = rules.key("field." + key.name());
      at = indexOf(key);
    }
    if (at >= 0) {
      pairs[2 * at + 1] = value;
    } else if (size < MAX_FIELDS) {
      append(key, value);
    } else {
      dropped++;
    }
  }

  private int indexOf(FieldKey key) {
    if ((hashes & bit(key)) != 0) {
      for (int i = 0; i < size; i++) {
        if (keyAt(i).name().equals(key.name())) {
          return i;
        }
      }
    }
    return -1;
  }

  private static long bit(FieldKey key) {
    return 1L << key.name().hashCode();
  }

  private void append(FieldKey key, @Nullable Object value) {
    if (2 * size == pairs.length) {
      pairs = Arrays.copyOf(pairs, 4 * size);
    }
    pairs[2 * size] = key;
    pairs[2 * size++ + 1] = value;
    hashes |= bit(key);
  }
}
