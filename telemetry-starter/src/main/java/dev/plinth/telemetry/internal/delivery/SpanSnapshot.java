package dev.plinth.telemetry.internal.delivery;

import dev.plinth.internal.json.Texts;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.sdk.common.InstrumentationLibraryInfo;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.data.EventData;
import io.opentelemetry.sdk.trace.data.LinkData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.data.StatusData;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A copy of an ended span that refers to nothing of the application's, so that {@link Weights} can
 * tell how much heap it holds. The SDK's own {@link SpanData} keeps the span, and with it every
 * recorded exception and all that the exception refers to.
 */
@SuppressWarnings("deprecation") // SpanData still requires getInstrumentationLibraryInfo.
public record SpanSnapshot(
    String getName,
    SpanKind getKind,
    SpanContext getSpanContext,
    SpanContext getParentSpanContext,
    StatusData getStatus,
    long getStartEpochNanos,
    long getEndEpochNanos,
    Attributes getAttributes,
    int getTotalAttributeCount,
    List<EventData> getEvents,
    int getTotalRecordedEvents,
    List<LinkData> getLinks,
    int getTotalRecordedLinks,
    InstrumentationScopeInfo getInstrumentationScopeInfo,
    Resource getResource)
    implements SpanData {

  /** The SDK limits attribute values, but not names or the description of a status. */
  private static final int MAX_TEXT_LENGTH = 65_536;

  public static SpanData of(SpanData span) {
    return new SpanSnapshot(
        cut(span.getName()),
        span.getKind(),
        span.getSpanContext(),
        span.getParentSpanContext(),
        cut(span.getStatus()),
        span.getStartEpochNanos(),
        span.getEndEpochNanos(),
        AttributeLists.copied(span.getAttributes()),
        span.getTotalAttributeCount(),
        copyEach(span.getEvents(), SpanSnapshot::copy),
        span.getTotalRecordedEvents(),
        copyEach(span.getLinks(), SpanSnapshot::copy),
        span.getTotalRecordedLinks(),
        span.getInstrumentationScopeInfo(),
        span.getResource());
  }

  private static <T> List<T> copyEach(List<T> items, UnaryOperator<T> copy) {
    return items.isEmpty() ? List.of() : items.stream().map(copy).toList();
  }

  private static EventData copy(EventData event) {
    return EventData.create(
        event.getEpochNanos(),
        cut(event.getName()),
        AttributeLists.copied(event.getAttributes()),
        event.getTotalAttributeCount());
  }

  private static LinkData copy(LinkData link) {
    return LinkData.create(
        link.getSpanContext(),
        AttributeLists.copied(link.getAttributes()),
        link.getTotalAttributeCount());
  }

  private static StatusData cut(StatusData status) {
    return status.getDescription().length() <= MAX_TEXT_LENGTH
        ? status
        : StatusData.create(status.getStatusCode(), cut(status.getDescription()));
  }

  private static String cut(String text) {
    return text.length() <= MAX_TEXT_LENGTH ? text : Texts.fit(text, MAX_TEXT_LENGTH);
  }

  @Override
  public boolean hasEnded() {
    return true;
  }

  @Override
  public InstrumentationLibraryInfo getInstrumentationLibraryInfo() {
    InstrumentationScopeInfo scope = getInstrumentationScopeInfo;
    return InstrumentationLibraryInfo.create(
        scope.getName(), scope.getVersion(), scope.getSchemaUrl());
  }
}
