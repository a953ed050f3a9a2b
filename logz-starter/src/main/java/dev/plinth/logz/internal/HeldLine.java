package dev.plinth.logz.internal;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.LoggingEvent;
import dev.plinth.internal.json.PlainValues;
import dev.plinth.internal.json.Texts;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.context.Context;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.MarkerFactory;
import org.slf4j.event.KeyValuePair;

/**
 * One line that waits for its request to end. It is an immutable, masked copy of the event, and
 * refers to no object of the application's: those may change, and may be of any size.
 *
 * @param fields those of the call, and of logstash's markers and arguments
 * @param errorFields those of the exception and its causes
 */
record HeldLine(
    Header header,
    HeldContext context,
    String message,
    List<String> markers,
    HeldFields fields,
    HeldFields errorFields,
    @Nullable HeldException exception) {

  /** A larger line is cut. */
  static final int MAX_CHARACTERS = 32 * 1024;

  /** The memory of a line's own objects, in characters of two bytes. */
  private static final int OVERHEAD = 128;

  /** What a line may have of fields, markers and frames, for each so many characters of a text. */
  private static final int LENGTH_FOR_ONE_ITEM = 8;

  /** The parts of a line that are never cut. */
  record Header(
      Logger logger,
      Level level,
      Instant time,
      long sequenceNumber,
      String thread,
      SpanContext span,
      boolean isFromLogz,
      @Nullable String errorCode) {}

  /** The event that the appenders get. It has room for what Logback's own cannot say. */
  static final class Event extends LoggingEvent {
    final HeldLine line;

    private Event(HeldLine line) {
      super(Logger.FQCN, line.header.logger, line.header.level, line.message, null, null);
      this.line = line;
    }
  }

  /** Must be called on the thread that logs. */
  static HeldLine copyOf(
      Logger logger, ILoggingEvent event, @Nullable Object @Nullable [] arguments) {
    Map<String, String> mdc = event.getMDCPropertyMap();
    Context context = Context.current();
    IThrowableProxy exception = event.getThrowableProxy();
    List<Throwable> causes = exception == null ? List.of() : Throwables.chain(exception);
    List<KeyValuePair> pairs = requireNonNullElse(event.getKeyValuePairs(), List.of());
    List<String> markers = new ArrayList<>();
    HeldFields fields =
        HeldFields.copyOf(
            put -> {
              Markers.read(arguments, event.getMarkerList(), put)
                  .forEach(name -> markers.add(Texts.fit(name, PlainValues.MAX_KEY_LENGTH)));
              pairs.forEach(pair -> put.accept(pair.key, pair.value));
            });
    var header =
        new Header(
            logger,
            event.getLevel(),
            event.getInstant(),
            event.getSequenceNumber(),
            Texts.fit(event.getThreadName(), PlainValues.MAX_KEY_LENGTH),
            Span.fromContext(context).getSpanContext(),
            pairs instanceof LogzPairs,
            ErrorDetails.code(causes));
    return new HeldLine(
            header,
            HeldContext.copyOf(context, mdc instanceof ContextMdc both ? both.plain : mdc),
            Texts.fit(String.valueOf(event.getFormattedMessage()), PlainValues.MAX_LENGTH),
            List.copyOf(markers),
            fields,
            HeldFields.copyOf(put -> ErrorDetails.forEachField(causes, put)),
            exception == null ? null : HeldException.copyOf(exception))
        .withinLimit();
  }

  /** Halves the limit on each part until the whole fits, so that the short parts stay whole. */
  private HeldLine withinLimit() {
    HeldLine line = this;
    for (int length = PlainValues.MAX_LENGTH / 2;
        length > 0 && line.characters() + line.context.characters() > MAX_CHARACTERS;
        length /= 2) {
      line = cut(length / LENGTH_FOR_ONE_ITEM, length);
    }
    return line;
  }

  private HeldLine cut(int maxItems, int maxLength) {
    return new HeldLine(
        header,
        context.cut(maxItems, maxLength),
        Texts.shorten(message, Math.max(maxLength, PlainValues.MAX_KEY_LENGTH)),
        markers.stream().limit(maxItems).toList(),
        fields.cut(maxItems, maxLength),
        errorFields.cut(maxItems, maxLength),
        exception == null ? null : exception.cut(maxItems, maxLength));
  }

  HeldLine withContext(HeldContext equal) {
    return new HeldLine(header, equal, message, markers, fields, errorFields, exception);
  }

  /** The size of all but the context, which lines may share. */
  long characters() {
    long total = OVERHEAD + message.length() + fields.characters() + errorFields.characters();
    for (String marker : markers) {
      total += LogLine.characters(marker, null);
    }
    return exception == null ? total : total + exception.characters();
  }

  int droppedFields() {
    return fields.dropped()
        + errorFields.dropped()
        + context.fields().dropped()
        + context.mdc().dropped();
  }

  /** Hands the line to its logger's appenders. */
  void write() {
    Event event = new Event(this);
    event.setInstant(header.time);
    event.setSequenceNumber(header.sequenceNumber);
    event.setThreadName(header.thread);
    event.setCallerData(new StackTraceElement[0]);
    event.setMDCPropertyMap(context.toMdc(header.span));
    markers.forEach(name -> event.addMarker(MarkerFactory.getDetachedMarker(name)));
    List<KeyValuePair> pairs = header.isFromLogz ? new LogzPairs(0) : new ArrayList<>();
    fields.values().forEach((key, value) -> pairs.add(new KeyValuePair(key, value)));
    event.setKeyValuePairs(pairs);
    if (exception != null) {
      event.setThrowableProxy(new HeldExceptionProxy(exception));
    }
    header.logger.callAppenders(event);
  }
}
