package dev.plinth.logz.internal;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.spi.FilterReply;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.DefaultLoggingEvent;
import org.slf4j.event.KeyValuePair;
import org.slf4j.event.LoggingEvent;
import org.springframework.util.ClassUtils;

/** Masks the key-value pairs of a plain SLF4J call, before there is an event for any appender. */
final class PairMasking extends TurboFilter {
  /** Logback has shown turbo filters the pairs since its version 1.5.21. */
  static final boolean IS_SUPPORTED =
      ClassUtils.hasMethod(TurboFilter.class, "decide", Logger.class, LoggingEvent.class);

  @Override
  public FilterReply decide(Logger logger, LoggingEvent event) {
    try {
      // Logz has masked its own.
      mask(event instanceof LogzEvent ? null : event.getKeyValuePairs());
      return FilterReply.NEUTRAL;
    } catch (UnsupportedOperationException unmodifiable) {
      logger.log(copy(logger, event, event.getThrowable()));
      return FilterReply.DENY;
    }
  }

  @Override
  public FilterReply decide(
      @Nullable Marker marker,
      Logger logger,
      Level level,
      @Nullable String format,
      @Nullable Object @Nullable [] params,
      @Nullable Throwable exception) {
    return FilterReply.NEUTRAL;
  }

  /** Returns a copy of the call with this exception, whose pairs can be changed. */
  static LoggingEvent copy(Logger logger, LoggingEvent event, @Nullable Throwable exception) {
    DefaultLoggingEvent copy = new DefaultLoggingEvent(event.getLevel(), logger);
    copy.setMessage(event.getMessage());
    copy.setThrowable(exception);
    copy.setCallerBoundary(event.getCallerBoundary());
    copy.addArguments(requireNonNullElse(event.getArgumentArray(), new Object[0]));
    requireNonNullElse(event.getMarkers(), List.<Marker>of()).forEach(copy::addMarker);
    requireNonNullElse(event.getKeyValuePairs(), List.<KeyValuePair>of())
        .forEach(pair -> copy.addKeyValue(pair.key, pair.value));
    return copy;
  }

  /** In place, since a filter cannot hand on another event. */
  @SuppressWarnings("ReferenceEquality") // A pair with no secret comes back itself.
  private static void mask(@Nullable List<KeyValuePair> pairs) {
    for (int i = 0; pairs != null && i < pairs.size(); i++) {
      KeyValuePair masked = FieldRules.current().masked(pairs.get(i));
      if (masked != pairs.get(i)) {
        pairs.set(i, masked);
      }
    }
  }

  /** The same at the door of one appender, for an older Logback. */
  static final class AtAppender extends Filter<ILoggingEvent> {
    @Override
    public FilterReply decide(ILoggingEvent event) {
      mask(event.getKeyValuePairs());
      return FilterReply.NEUTRAL;
    }
  }
}
