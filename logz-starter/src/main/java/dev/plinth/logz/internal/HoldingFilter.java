package dev.plinth.logz.internal;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import dev.plinth.context.internal.RequestNotes;
import dev.plinth.internal.conventions.Frames;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.KeyValuePair;
import org.slf4j.helpers.FormattingTuple;
import org.slf4j.helpers.MessageFormatter;

/**
 * Within a request, lets code log below its logger's level, and holds those lines until it is known
 * whether the request fails. It takes only lines that no other filter accepts or denies. Logback
 * stops at the first filter that decides, so this one asks those after it before it decides.
 */
final class HoldingFilter extends TurboFilter {
  /** Copying a line calls toString methods. What they log is dropped, as in Logback's appenders. */
  private static final ThreadLocal<Boolean> isCopying = ThreadLocal.withInitial(() -> false);

  private final Level lowest;
  private final List<String> packages;

  HoldingFilter(Level lowest, List<String> packages) {
    this.lowest = lowest;
    this.packages = packages;
  }

  private boolean covers(Logger logger, Level level) {
    Level written = logger.getEffectiveLevel();
    return !level.isGreaterOrEqual(written)
        && level.isGreaterOrEqual(lowest)
        && written != Level.OFF
        && Frames.isUnder(packages, logger.getName());
  }

  @Override
  public FilterReply decide(
      @Nullable Marker marker,
      Logger logger,
      Level level,
      @Nullable String format,
      @Nullable Object @Nullable [] params,
      @Nullable Throwable exception) {
    RequestNotes request = covers(logger, level) ? RequestNotes.current() : null;
    if (request == null) {
      return FilterReply.NEUTRAL;
    }
    FilterReply others =
        askLaterFilters(later -> later.decide(marker, logger, level, format, params, exception));
    if (others != FilterReply.NEUTRAL) {
      return others;
    }
    if (format == null && params == null && exception == null) {
      return FilterReply.ACCEPT; // The question whether the level is enabled.
    }
    hold(
        request,
        logger,
        level,
        MessageFormatter.arrayFormat(format, params),
        exception,
        marker == null ? List.of() : List.of(marker),
        List.of());
    return FilterReply.DENY;
  }

  /** Logback leaves the level of these to the question before, so none may pass. */
  @Override
  @SuppressWarnings("UnnecessarilyFullyQualified") // Logback has a LoggingEvent too.
  public FilterReply decide(Logger logger, org.slf4j.event.LoggingEvent call) {
    Level level = Level.convertAnSLF4JLevel(call.getLevel());
    if (!covers(logger, level)) {
      return FilterReply.NEUTRAL;
    }
    FilterReply others = askLaterFilters(later -> later.decide(logger, call));
    if (others != FilterReply.NEUTRAL) {
      return others;
    }
    RequestNotes request = RequestNotes.current();
    if (request != null) {
      hold(
          request,
          logger,
          level,
          MessageFormatter.arrayFormat(call.getMessage(), call.getArgumentArray()),
          call.getThrowable(),
          requireNonNullElse(call.getMarkers(), List.of()),
          requireNonNullElse(call.getKeyValuePairs(), List.of()));
    }
    return FilterReply.DENY;
  }

  private FilterReply askLaterFilters(Function<TurboFilter, FilterReply> question) {
    boolean isLater = false;
    for (TurboFilter filter : ((LoggerContext) getContext()).getTurboFilterList()) {
      FilterReply reply = isLater ? question.apply(filter) : FilterReply.NEUTRAL;
      if (reply == FilterReply.ACCEPT || reply == FilterReply.DENY) {
        return reply;
      }
      isLater |= equals(filter);
    }
    return FilterReply.NEUTRAL;
  }

  private void hold(
      RequestNotes request,
      Logger logger,
      Level level,
      FormattingTuple message,
      @Nullable Throwable given,
      List<Marker> markers,
      List<KeyValuePair> pairs) {
    if (isCopying.get()) {
      return;
    }
    isCopying.set(true);
    try {
      var event = new LoggingEvent(Logger.FQCN, logger, level, message.getMessage(), null, null);
      Throwable exception = given != null ? given : message.getThrowable();
      if (exception != null) {
        event.setThrowableProxy(new ThrowableProxy(Throwables.loggable(exception)));
      }
      markers.forEach(event::addMarker);
      event.setKeyValuePairs(pairs);
      HeldLine line = HeldLine.copyOf(logger, event, message.getArgArray());
      request.note(HeldLines.class, HeldLines::new).add(line);
    } catch (RuntimeException failure) {
      addError("A line could not be held", failure);
    } finally {
      isCopying.set(false);
    }
  }
}
