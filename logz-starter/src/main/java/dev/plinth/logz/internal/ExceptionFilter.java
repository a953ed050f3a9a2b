package dev.plinth.logz.internal;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.EventArgUtil;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import dev.plinth.internal.tracing.LastFailure;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.context.Scope;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.LoggingEvent;

/**
 * Logs an SLF4J call again: with a safe copy of its exception if Logback could not read the
 * original, since it would throw at the caller and lose the line; and in the span that the
 * exception came from, if there is none now.
 */
final class ExceptionFilter extends TurboFilter {
  @Override
  public FilterReply decide(
      @Nullable Marker marker,
      Logger logger,
      Level level,
      @Nullable String format,
      @Nullable Object @Nullable [] params,
      @Nullable Throwable given) {
    Throwable exception = given != null ? given : EventArgUtil.extractThrowable(params);
    if (exception == null) {
      return FilterReply.NEUTRAL;
    }
    return logAgainIfNeeded(
        logger,
        level,
        exception,
        loggable ->
            logger.log(
                marker,
                Logger.FQCN,
                Level.toLocationAwareLoggerInteger(level),
                format,
                params,
                loggable));
  }

  /** Logback would pass these calls to the method above, which does not get their fields. */
  @Override
  public FilterReply decide(Logger logger, LoggingEvent call) {
    Throwable given = call.getThrowable();
    Throwable exception =
        given != null ? given : EventArgUtil.extractThrowable(call.getArgumentArray());
    if (exception == null) {
      return FilterReply.NEUTRAL;
    }
    return logAgainIfNeeded(
        logger,
        Level.convertAnSLF4JLevel(call.getLevel()),
        exception,
        loggable ->
            logger.log(loggable == exception ? call : PairMasking.copy(logger, call, loggable)));
  }

  private static FilterReply logAgainIfNeeded(
      Logger logger, Level level, Throwable exception, Consumer<Throwable> logWith) {
    if (!level.isGreaterOrEqual(logger.getEffectiveLevel())) {
      return FilterReply.NEUTRAL;
    }
    Throwable loggable = Throwables.loggable(exception);
    SpanContext origin =
        Span.current().getSpanContext().isValid() ? null : LastFailure.spanOf(loggable);
    if (loggable == exception && origin == null) {
      return FilterReply.NEUTRAL;
    }
    try (Scope ignored = origin == null ? Scope.noop() : Span.wrap(origin).makeCurrent()) {
      logWith.accept(loggable);
    }
    return FilterReply.DENY;
  }
}
