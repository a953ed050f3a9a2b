package dev.plinth.telemetry.internal.console;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.plinth.internal.masking.SecretKeys;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.Value;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Spans and log records as the JSON values that the page reads. */
final class Views {
  private Views() {}

  /** The value of the first of these keys that is there, as text; else empty. */
  static String first(Attributes attributes, String... keys) {
    Map<String, Object> all = map(attributes);
    return Stream.of(keys)
        .map(all::get)
        .filter(Objects::nonNull)
        .findFirst()
        .map(String::valueOf)
        .orElse("");
  }

  static @Nullable String orNull(String text) {
    return text.isEmpty() ? null : text;
  }

  private static Map<String, Object> map(Attributes attributes) {
    Map<String, Object> map = new TreeMap<>();
    attributes.forEach((key, value) -> map.put(key.getKey(), value));
    return map;
  }

  /** Log fields come masked from logz; span attributes come from anywhere. */
  private static Map<String, Object> masked(Attributes attributes) {
    Map<String, Object> map = map(attributes);
    // Libraries name a span's attributes, so a list that suits the application's log may miss them.
    Predicate<String> secret = SecretKeys.current().or(SecretKeys.STANDARD);
    map.replaceAll((key, value) -> secret.test(key) ? SecretKeys.MASK : value);
    return map;
  }

  /** A server span, in brief. */
  record Request(
      SpanData span, String method, String route, String path, String status, String id) {
    static Request of(SpanData span) {
      Attributes attributes = span.getAttributes();
      return new Request(
          span,
          first(attributes, "http.request.method", "method"),
          first(attributes, "http.route", "uri"),
          first(attributes, "url.path", "http.url"),
          first(attributes, "http.response.status_code", "status"),
          first(attributes, "plinth.request.id"));
    }

    double millis() {
      return Views.millis(span);
    }

    Map<String, Object> toJson() {
      return Map.of(
          "trace",
          span.getTraceId(),
          "span",
          span.getSpanId(),
          "time",
          NANOSECONDS.toMillis(span.getStartEpochNanos()),
          "ms",
          millis(),
          "method",
          method,
          "route",
          route,
          "path",
          path.isEmpty() ? span.getName() : path,
          "status",
          status,
          "id",
          id);
    }
  }

  private static double millis(SpanData span) {
    return (span.getEndEpochNanos() - span.getStartEpochNanos()) / 1e6;
  }

  static Map<String, Object> span(SpanData span, long traceStartNanos) {
    Map<String, Object> attributes = masked(span.getAttributes());
    span.getEvents()
        .forEach(
            event ->
                masked(event.getAttributes())
                    .forEach(
                        (key, value) ->
                            attributes.putIfAbsent(event.getName() + ": " + key, value)));
    String error =
        span.getStatus().getStatusCode() == StatusCode.ERROR
            ? requireNonNullElse(
                orNull(first(span.getAttributes(), "error.type")),
                requireNonNullElse(orNull(span.getStatus().getDescription()), "error"))
            : "";
    return Map.of(
        "id",
        span.getSpanId(),
        "parent",
        span.getParentSpanId(),
        "name",
        span.getName(),
        "kind",
        span.getKind().name().toLowerCase(Locale.ROOT),
        "start",
        (span.getStartEpochNanos() - traceStartNanos) / 1e6,
        "ms",
        millis(span),
        "error",
        error,
        "attributes",
        attributes);
  }

  static String message(LogRecordData record) {
    Value<?> body = record.getBodyValue();
    return body == null ? "" : body.asString();
  }

  static Map<String, Object> log(LogRecordData record) {
    Map<String, Object> fields = masked(record.getAttributes());
    if (fields.containsKey("stack")) {
      fields.keySet().removeIf(key -> key.startsWith("exception."));
    }
    long nanos =
        record.getTimestampEpochNanos() > 0
            ? record.getTimestampEpochNanos()
            : record.getObservedTimestampEpochNanos();
    return Map.of(
        "key",
        Integer.toHexString(System.identityHashCode(record)) + nanos,
        "time",
        NANOSECONDS.toMillis(nanos),
        "level",
        record.getSeverity().name().replaceAll("\\d", ""),
        "logger",
        record.getInstrumentationScopeInfo().getName(),
        "message",
        message(record),
        "trace",
        record.getSpanContext().isValid() ? record.getSpanContext().getTraceId() : "",
        "fields",
        fields);
  }
}
