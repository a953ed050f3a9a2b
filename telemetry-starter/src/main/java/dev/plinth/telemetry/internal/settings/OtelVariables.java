package dev.plinth.telemetry.internal.settings;

import static dev.plinth.internal.settings.InvalidSettingException.require;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.plinth.internal.settings.Durations;
import dev.plinth.internal.settings.Settings;
import dev.plinth.telemetry.internal.delivery.Signal;
import dev.plinth.telemetry.internal.settings.TelemetryProperties.Exemplars;
import dev.plinth.telemetry.internal.settings.TelemetryProperties.Temporality;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigProperties;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigurationException;
import io.opentelemetry.sdk.autoconfigure.spi.internal.DefaultConfigProperties;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;
import org.springframework.util.StringUtils;

/** Reads the standard {@code OTEL_*} variables as the properties that they stand for. */
public final class OtelVariables {

  /** What a timeout of zero stands for, and the longest that any duration can be. */
  static final Duration NO_LIMIT = Duration.ofDays(7);

  /** What a schedule delay of zero stands for. With no delay, an idle sender would spin. */
  static final Duration SHORTEST_DELAY = Duration.ofMillis(10);

  private static final String DURATION = "\\d+(ms|s|m|h)?";
  private static final String POSITIVE_DURATION = "(?=0*[1-9])" + DURATION;

  /**
   * Those for TLS, which are read only with it, and those for instrumentation and resource
   * providers.
   */
  private static final String READ_ELSEWHERE =
      "OTEL_(EXPORTER_OTLP_((TRACES|METRICS|LOGS)_)?((CLIENT_)?CERTIFICATE|CLIENT_KEY)|(INSTRUMENTATION|SEMCONV|JAVAAGENT)_.*|JAVA_(EN|DIS)ABLED_RESOURCE_PROVIDERS|RESOURCE_PROVIDERS_.*)";

  private static final String RATIO = "0|1(\\.0*)?|0?\\.\\d+|\\d(\\.\\d+)?e-0*[1-9]\\d*";

  private final ConfigurableEnvironment environment;
  private final Map<String, String> values = new LinkedHashMap<>();
  private final Map<String, String> variables = new HashMap<>();
  private final Set<String> asked = ConcurrentHashMap.newKeySet();
  private final List<String> ignored = new ArrayList<>();

  public OtelVariables(ConfigurableEnvironment environment) {
    this.environment = environment;
    choice("OTEL_SDK_DISABLED", "enabled", "true|false", off -> "" + off.equals("false"));
    pairs("OTEL_RESOURCE_ATTRIBUTES", OtelVariables::resourceProperty);
    text("OTEL_SERVICE_NAME", "service-name");
    text("OTEL_SERVICE_VERSION", "service-version");
    text("OTEL_ENVIRONMENT", "environment");
    oneOf("OTEL_PROPAGATORS", "propagators", TelemetryProperties.Propagation.values());
    oneOf("OTEL_TRACES_SAMPLER", "traces.sampler", TelemetryProperties.Sampling.values());
    if (!requireNonNullElse(get("OTEL_TRACES_SAMPLER"), "").matches("(?i).*always.*")) {
      choice("OTEL_TRACES_SAMPLER_ARG", "traces.sample-ratio", RATIO, one -> one);
    }
    duration("OTEL_BSP_SCHEDULE_DELAY", "traces.interval", DURATION, SHORTEST_DELAY);
    duration("OTEL_BLRP_SCHEDULE_DELAY", "logs.interval", DURATION, SHORTEST_DELAY);
    duration("OTEL_METRIC_EXPORT_INTERVAL", "metrics.interval", POSITIVE_DURATION, NO_LIMIT);
    String metrics = "OTEL_EXPORTER_OTLP_METRICS_";
    oneOf(metrics + "TEMPORALITY_PREFERENCE", "metrics.temporality", Temporality.values());
    String histograms = metrics + "DEFAULT_HISTOGRAM_AGGREGATION";
    oneOf(histograms, "metrics.histogram-aggregation", TelemetryProperties.Histograms.values());
    oneOf("OTEL_METRICS_EXEMPLAR_FILTER", "metrics.exemplars", Exemplars.values());
    otlp("OTEL_EXPORTER_OTLP_", "otlp.");
    for (Signal signal : Signal.values()) {
      String exporters = "OTEL_" + signal.name() + "_EXPORTER";
      String property = signal.id() + ".exporter";
      // Whoever asks only for an exporter that Plinth lacks has not asked for OTLP.
      put(exporters, property, get(exporters) == null ? null : "none");
      choice(exporters, property, "otlp|none", all -> all.contains("otlp") ? "otlp" : "none");
      otlp("OTEL_EXPORTER_OTLP_" + signal.name() + "_", signal.id() + ".otlp.");
    }
  }

  /** The usable values, by the full name of the property that each stands for. */
  public Map<String, String> values() {
    return values;
  }

  /** The properties, with these variables among them. */
  Settings settings() {
    return new Settings(environment, values, this::describe);
  }

  /** A property's full name, and the variable that is set for it, if one is. */
  String describe(String property) {
    return variables.containsKey(property)
        ? property + " (" + variables.get(property) + ")"
        : property;
  }

  /** A variable's value, with no placeholders resolved; null if it is unset or blank. */
  @Nullable String get(String variable) {
    asked.add(variable);
    for (PropertySource<?> source : environment.getPropertySources()) {
      Object value = source.getProperty(variable);
      if (value != null && !value.toString().isBlank()) {
        return value.toString().strip();
      }
    }
    return null;
  }

  /** What OpenTelemetry's own code makes of a variable; empty if that is nothing usable. */
  <T> Optional<BootFallback.Named<T>> parsed(
      String variable,
      BiFunction<ConfigProperties, String, @Nullable T> read,
      Predicate<T> usable) {
    String text = get(variable);
    if (text == null) {
      return Optional.empty();
    }
    Optional<T> value;
    try {
      value =
          Optional.ofNullable(
                  read.apply(DefaultConfigProperties.createFromMap(Map.of("it", text)), "it"))
              .filter(usable);
    } catch (ConfigurationException unreadable) {
      value = Optional.empty();
    }
    if (value.isEmpty()) {
      ignored.add(variable + "=" + text);
    }
    return value.map(found -> new BootFallback.Named<>(variable, found));
  }

  /** The variables and the SDK's properties that are set, in order of rank. */
  private Map<String, String> given() {
    Map<String, String> given = new LinkedHashMap<>();
    for (PropertySource<?> source : environment.getPropertySources()) {
      if (source instanceof EnumerablePropertySource<?> names) {
        Stream.of(names.getPropertyNames())
            .filter(name -> name.startsWith("OTEL_") || name.startsWith("otel."))
            .forEach(
                name -> {
                  String value = Objects.toString(source.getProperty(name), "");
                  if (!value.isBlank()) {
                    given.putIfAbsent(name, value.strip());
                  }
                });
      }
    }
    return given;
  }

  /** All that are set, by the names that the SDK gives its properties. */
  Map<String, String> all() {
    Map<String, String> all = new TreeMap<>();
    given()
        .forEach(
            (name, value) ->
                all.putIfAbsent(name.toLowerCase(Locale.ROOT).replaceAll("[_-]", "."), value));
    return all;
  }

  /** The names of the variables that are set, and that nothing has asked for. */
  List<String> unread() {
    return given().keySet().stream()
        .filter(
            name ->
                name.startsWith("OTEL_") && !asked.contains(name) && !name.matches(READ_ELSEWHERE))
        .sorted()
        .toList();
  }

  private static String resourceProperty(String attribute) {
    return switch (attribute) {
      case "service.name" -> "service-name";
      case "service.version" -> "service-version";
      case "deployment.environment.name" -> "environment";
      default -> "resource-attributes[" + attribute + "]";
    };
  }

  private void otlp(String variable, String property) {
    text(variable + "ENDPOINT", property + "endpoint");
    text(variable + "PROTOCOL", property + "protocol");
    choice(variable + "INSECURE", property + "insecure", "true|false", flag -> flag);
    choice(variable + "COMPRESSION", property + "compression", "gzip|none", one -> one);
    duration(variable + "TIMEOUT", property + "timeout", DURATION, NO_LIMIT);
    pairs(variable + "HEADERS", key -> property + "headers[" + key + "]");
  }

  private void text(String variable, String property) {
    put(variable, property, get(variable));
  }

  private void duration(String variable, String property, String known, Duration ifZero) {
    choice(
        variable,
        property,
        known,
        text -> usable(Durations.read(asMillis(text)).orElse(NO_LIMIT), ifZero).toString());
  }

  /** Brings a duration that the SDK would accept into the range that Plinth works with. */
  static Duration usable(Duration given, Duration ifZero) {
    if (given.compareTo(Duration.ofMillis(1)) < 0) {
      return ifZero;
    }
    return given.compareTo(NO_LIMIT) > 0 ? NO_LIMIT : given;
  }

  private void oneOf(String variable, String property, Enum<?>[] values) {
    String names = Stream.of(values).map(Enum::name).collect(joining("|"));
    choice(variable, property, names.toLowerCase(Locale.ROOT), one -> one);
  }

  private static String asMillis(String value) {
    return value.matches("\\d+") ? value + "ms" : value;
  }

  /** Platforms set these for all kinds of service, so the specification ignores unknown values. */
  private void choice(
      String variable, String property, String known, UnaryOperator<String> convert) {
    List<String> usable = new ArrayList<>();
    boolean isList = variable.endsWith("_PROPAGATORS") || variable.endsWith("_EXPORTER");
    for (String item : StringUtils.tokenizeToStringArray(get(variable), isList ? "," : "")) {
      String value = item.toLowerCase(Locale.ROOT);
      if (value.matches(known)) {
        usable.add(value);
      } else {
        ignored.add(variable + "=" + item);
      }
    }
    if (!usable.isEmpty()) {
      put(variable, property, convert.apply(String.join(",", usable)));
    }
  }

  /** The values that Plinth does not know, each with its variable. */
  public List<String> ignored() {
    return ignored;
  }

  /** Reads {@code key=value,key=value}, with percent-encoded values. */
  private void pairs(String variable, UnaryOperator<String> propertyOfKey) {
    for (String pair : StringUtils.tokenizeToStringArray(get(variable), ",")) {
      int equals = pair.indexOf('=');
      String key = pair.substring(0, Math.max(0, equals)).strip();
      String value = decode(pair.substring(equals + 1).strip());
      require(
          key.matches("[^\\[\\]]+") && value != null,
          variable,
          "is not a list of key=value pairs",
          "Write it as key1=value1,key2=value2, with %2C for a comma and %25 for a percent sign");
      put(variable, propertyOfKey.apply(key), value);
    }
  }

  private void put(String variable, String property, @Nullable String value) {
    if (value != null) {
      values.put(TelemetryProperties.PREFIX + "." + property, value);
      variables.put(TelemetryProperties.PREFIX + "." + property, variable);
    }
  }

  private static @Nullable String decode(String value) {
    try {
      // A plus sign is no space here, and base64 has them.
      return URLDecoder.decode(value.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException badEscape) {
      return null;
    }
  }
}
