package dev.plinth.telemetry.internal.settings;

import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.telemetry.internal.settings.BootFallback.Named;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigProperties;
import io.opentelemetry.sdk.logs.LogLimits;
import io.opentelemetry.sdk.logs.LogLimitsBuilder;
import io.opentelemetry.sdk.trace.SpanLimits;
import io.opentelemetry.sdk.trace.SpanLimitsBuilder;
import java.util.Optional;

/** The limits on a span and a log record, from the standard variables or else Boot's properties. */
record SdkLimits(SpanLimits spans, LogLimits logs) {
  private static final int MAX_SPAN_VALUE_LENGTH = 65_536;
  private static final String BOOTS_SPANS = "management.opentelemetry.tracing.limits.max-";
  private static final String BOOTS_LOGS = "management.opentelemetry.logging.limits.max-";

  static SdkLimits read(OtelVariables variables, BootFallback boot) {
    var limits = new Reader(variables, boot);
    // These two hold wherever no more specific variable is set.
    Optional<Named<Integer>> count = limits.variable("ATTRIBUTE_COUNT");
    Optional<Named<Integer>> length = limits.variable("ATTRIBUTE_VALUE_LENGTH");
    Optional<Named<Integer>> none = Optional.empty();

    SpanLimitsBuilder spans =
        SpanLimits.builder().setMaxAttributeValueLength(MAX_SPAN_VALUE_LENGTH);
    limits
        .read("SPAN_ATTRIBUTE_COUNT", count, BOOTS_SPANS + "attributes")
        .ifPresent(spans::setMaxNumberOfAttributes);
    limits
        .read("SPAN_ATTRIBUTE_VALUE_LENGTH", length, BOOTS_SPANS + "attribute-value-length")
        .ifPresent(spans::setMaxAttributeValueLength);
    limits
        .read("SPAN_EVENT_COUNT", none, BOOTS_SPANS + "events")
        .ifPresent(spans::setMaxNumberOfEvents);
    limits
        .read("SPAN_LINK_COUNT", none, BOOTS_SPANS + "links")
        .ifPresent(spans::setMaxNumberOfLinks);
    limits
        .read("EVENT_ATTRIBUTE_COUNT", count, BOOTS_SPANS + "attributes-per-event")
        .ifPresent(spans::setMaxNumberOfAttributesPerEvent);
    limits
        .read("LINK_ATTRIBUTE_COUNT", count, BOOTS_SPANS + "attributes-per-link")
        .ifPresent(spans::setMaxNumberOfAttributesPerLink);

    LogLimitsBuilder logs = LogLimits.builder();
    limits
        .read("LOGRECORD_ATTRIBUTE_COUNT", count, BOOTS_LOGS + "attributes")
        .ifPresent(logs::setMaxNumberOfAttributes);
    limits
        .read("LOGRECORD_ATTRIBUTE_VALUE_LENGTH", length, BOOTS_LOGS + "attribute-value-length")
        .ifPresent(logs::setMaxAttributeValueLength);
    return new SdkLimits(spans.build(), logs.build());
  }

  private record Reader(OtelVariables variables, BootFallback boot) {
    Optional<Named<Integer>> variable(String name) {
      return variables.parsed(
          "OTEL_" + name + "_LIMIT", ConfigProperties::getInt, value -> value >= 0);
    }

    Optional<Integer> read(String variable, Optional<Named<Integer>> general, String property) {
      Optional<Integer> limit =
          BootFallback.choose(
              variable(variable).or(() -> general), boot.read(Integer.class, property));
      limit.ifPresent(
          value ->
              InvalidSettingException.require(
                  value >= 0, property, "is " + value, "Set it to 0 or more"));
      return limit;
    }
  }
}
