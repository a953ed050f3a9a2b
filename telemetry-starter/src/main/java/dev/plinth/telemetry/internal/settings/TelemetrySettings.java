package dev.plinth.telemetry.internal.settings;

import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.attribute.AttributeSet;
import dev.plinth.internal.compat.LibraryNames;
import dev.plinth.internal.settings.Durations;
import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.internal.settings.KnownKeys;
import dev.plinth.internal.settings.Settings;
import dev.plinth.internal.settings.SettingsAudit;
import dev.plinth.internal.tracing.Correlation;
import dev.plinth.metric.MetricView;
import dev.plinth.metric.internal.view.EngineSettings;
import dev.plinth.telemetry.internal.Additions;
import dev.plinth.telemetry.internal.Plan;
import dev.plinth.telemetry.internal.delivery.Batching;
import dev.plinth.telemetry.internal.delivery.Signal;
import dev.plinth.telemetry.internal.keep.Keeping;
import dev.plinth.telemetry.internal.otlp.Destination;
import dev.plinth.telemetry.internal.settings.TelemetryProperties.Exporter;
import io.opentelemetry.api.baggage.propagation.W3CBaggagePropagator;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.extension.trace.propagation.B3Propagator;
import io.opentelemetry.extension.trace.propagation.JaegerPropagator;
import io.opentelemetry.extension.trace.propagation.OtTracePropagator;
import io.opentelemetry.sdk.common.Clock;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.logs.LogLimits;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.DefaultAggregationSelector;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.resources.ResourceBuilder;
import io.opentelemetry.sdk.trace.SpanLimits;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.info.BuildProperties;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.Environment;
import org.springframework.core.env.PropertySource;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.util.unit.DataSize;

/** Checks the bound properties and turns them into the SDK's terms. */
public final class TelemetrySettings {
  public static final String TEST_MARKER = "plinthInTests";

  static final Logger log =
      LoggerFactory.getLogger("dev.plinth.telemetry.autoconfigure.TelemetrySettings");

  private static final Clock CLOCK = Clock.getDefault();

  private static final String PREFIX = TelemetryProperties.PREFIX + ".";

  private final ConfigurableEnvironment environment;
  private final OtelVariables variables;
  private final TelemetryProperties properties;
  private final BootFallback boot;

  // Reading these may log a warning, so each is read once.
  private final Supplier<SdkLimits> limits = SingletonSupplier.of(this::readLimits)::obtain;
  private final Supplier<Map<Signal, Batching>> batching =
      SingletonSupplier.of(this::readBatching)::obtain;
  private final Supplier<BootSwitches> switches = SingletonSupplier.of(this::readSwitches)::obtain;

  public TelemetrySettings(ConfigurableEnvironment environment) {
    this.environment = environment;
    variables = new OtelVariables(environment);
    boot = new BootFallback(Binder.get(environment));
    properties = variables.settings().bind(TelemetryProperties.class);
  }

  /** For what runs before there are beans. */
  public static boolean isEnabled(Environment environment) {
    return early(environment).flag(PREFIX + "enabled", true);
  }

  /** Likewise. */
  public static boolean sendsMetrics(Environment environment) {
    Settings settings = early(environment);
    return settings.value(PREFIX + "metrics.exporter", Exporter.class).orElse(null) != Exporter.NONE
        && Stream.of("otlp.endpoint", "metrics.otlp.endpoint")
            .anyMatch(key -> settings.value(PREFIX + key, String.class).isPresent());
  }

  /** Likewise. */
  public static int repeatWarning(Environment environment) {
    String property = PREFIX + "jdbc.repeat-warning";
    int times = new Settings(environment).value(property, Integer.class).orElse(10);
    InvalidSettingException.require(
        times == 0 || times >= 2,
        property,
        "is " + times,
        "Set it to 2 or more, or to 0 for no warnings");
    return times;
  }

  private static Settings early(Environment environment) {
    return new OtelVariables((ConfigurableEnvironment) environment).settings();
  }

  public void warnOfWhatIsIgnored() {
    OkHttpCheck.run(log);
    if (enabled()) {
      // Reading these marks their variables as heeded.
      SdkLimits unusedLimits = limits.get();
      Map<Signal, Batching> unusedBatching = batching.get();
      if (!variables.unread().isEmpty()) {
        log.warn(
            "Plinth does not heed these variables, though they are set: {}",
            String.join(", ", variables.unread()));
      }
    }
    for (String value : variables.ignored()) {
      log.warn("{} is not a value that Plinth knows, and is ignored", value);
    }
    KnownKeys keys = new KnownKeys(TelemetryProperties.PREFIX).add(TelemetryProperties.class);
    for (KnownKeys.Given key : keys.given(environment)) {
      if (!keys.isRead(key) && !key.value().isEmpty()) {
        log.warn(SettingsAudit.notRead(key.name(), keys.nearest(key.name())));
      }
    }
  }

  private SdkLimits readLimits() {
    return SdkLimits.read(variables, boot);
  }

  private Map<Signal, Batching> readBatching() {
    Map<Signal, Batching> all = new EnumMap<>(Signal.class);
    for (Signal signal : Signal.values()) {
      Duration interval =
          positive(signal.id() + ".interval", properties.sending(signal).interval());
      all.put(signal, new BatchSettings(variables, boot, signal).read(interval, bufferBytes()));
    }
    return all;
  }

  private BootSwitches readSwitches() {
    return environment.getPropertySources().contains(TEST_MARKER)
        ? BootSwitches.IN_TESTS
        : BootSwitches.read(boot, variables);
  }

  /** False in a test's context, unless the test itself sets a matching property, or all may. */
  private boolean mayActOn(String propertyPattern) {
    for (PropertySource<?> source : environment.getPropertySources()) {
      if (source.getName().endsWith(LibraryNames.TEST_PROPERTIES)
          && source instanceof EnumerablePropertySource<?> own
          && Stream.of(own.getPropertyNames()).anyMatch(name -> name.matches(propertyPattern))) {
        return true;
      }
    }
    return properties.exportInTests() || !environment.getPropertySources().contains(TEST_MARKER);
  }

  /** Empty in a test that has not asked for the console. */
  public OptionalInt consolePort() {
    int port = properties.console().port();
    String expected = "a port from 1 to 65535, or 0 for any free one";
    check(port >= 0 && port <= 65_535, "console.port", port, expected);
    return mayActOn("plinth\\.telemetry\\.console\\..*")
        ? OptionalInt.of(port)
        : OptionalInt.empty();
  }

  public boolean enabled() {
    return properties.enabled();
  }

  public String serviceName() {
    String application = environment.getProperty("spring.application.name", "");
    String fallback = application.isBlank() ? "unknown_service:java" : application;
    fallback = BootSettings.resourceAttributes(environment).getOrDefault("service.name", fallback);
    String attribute = properties.resourceAttributes().getOrDefault("service.name", fallback);
    return requireNonNullElse(properties.serviceName(), attribute);
  }

  /** The application's own resource and sampler, where it has them, win over the properties. */
  public Plan plan(Additions own) {

    Map<Signal, Destination> destinations = new EnumMap<>(Signal.class);

    for (Signal signal : Signal.values()) {

      new DestinationSettings(this, properties, variables, signal)
          .read(own.one(SslBundles.class).orElse(null))
          .filter(destination -> mayActOn("(?i)(plinth.telemetry|otel).*otlp.*endpoint"))
          .ifPresent(destination -> destinations.put(signal, destination));
    }
    Resource resource =
        withEnvironment(
            resource(own)
                .merge(
                    own.one(Resource.class)
                        .map(TelemetrySettings::withoutPlaceholder)
                        .orElse(null)));
    Sampler sampler =
        own.one(Sampler.class).orElse(SamplerSettings.read(properties.traces(), variables, boot));
    Duration stop = positive("shutdown-timeout", properties.shutdownTimeout());
    Plan.Measuring metrics = measuring(resource, own);
    List<String> tags = Correlation.baggageFields(variables.settings(), "tag-fields");
    SdkLimits sdk = limits.get();
    var tracing =
        new Plan.Tracing(sampler, tags, own.one(SpanLimits.class).orElse(sdk.spans()), keeping());
    return new Plan(
        switches.get().records(),
        resource,
        tracing,
        metrics,
        own.one(LogLimits.class).orElse(sdk.logs()),
        destinations,
        batching.get(),
        stop);
  }

  /** Many platforms still set the attribute by its former name, and the two must not disagree. */
  private static Resource withEnvironment(Resource resource) {
    AttributeKey<String> name = stringKey("deployment.environment.name");
    String former = resource.getAttribute(stringKey("deployment.environment"));
    return resource.getAttribute(name) != null
        ? resource
        : resource.toBuilder().put(name, requireNonNullElse(former, "development")).build();
  }

  /** One that is built on {@link Resource#getDefault} has a name that no one chose. */
  private static Resource withoutPlaceholder(Resource own) {
    AttributeKey<String> name = stringKey("service.name");
    boolean unnamed =
        Objects.equals(own.getAttribute(name), Resource.getDefault().getAttribute(name));
    return unnamed ? own.toBuilder().removeIf(name::equals).build() : own;
  }

  /** Micrometer's meters have them already. */
  private Function<InstrumentationScopeInfo, AttributeSet> commonTags() {
    AttributeSet.Builder tags = AttributeSet.builder();
    BootSettings.commonTags(environment).forEach((key, value) -> tags.put(stringKey(key), value));
    AttributeSet all = tags.build();
    return scope ->
        scope.getName().equals(LibraryNames.MICROMETER_SCOPE) ? AttributeSet.empty() : all;
  }

  private long bufferBytes() {
    DataSize size = properties.bufferSize();
    check(
        size == null || size.toMegabytes() >= 1, "buffer-size", size, "1MB or more, with the unit");
    return size != null
        ? size.toBytes()
        : Math.min(DataSize.ofMegabytes(64).toBytes(), Runtime.getRuntime().maxMemory() / 8);
  }

  private Plan.Measuring measuring(Resource resource, Additions own) {
    TelemetryProperties.Measurements metrics = properties.metrics();
    int most = metrics.maxSeries();
    check(most >= 1, "metrics.max-series", most, "1 or more");
    DefaultAggregationSelector aggregation = DefaultAggregationSelector.getDefault();
    if (metrics.histogramAggregation()
        != TelemetryProperties.Histograms.EXPLICIT_BUCKET_HISTOGRAM) {
      aggregation =
          aggregation.with(InstrumentType.HISTOGRAM, Aggregation.base2ExponentialBucketHistogram());
    }
    Duration idle = requireNonNullElse(metrics.idleExpiry(), Duration.ZERO);
    Duration expiry = idle.isZero() ? null : positive("metrics.idle-expiry", idle);
    Duration timeout = positive("metrics.callback-timeout", metrics.callbackTimeout());
    boolean exemplars = metrics.exemplars() != TelemetryProperties.Exemplars.ALWAYS_OFF;
    List<MetricView> views = new ArrayList<>(ViewSettings.read(metrics.views()));
    views.addAll(own.all(MetricView.class));
    return new Plan.Measuring(
        switch (metrics.temporality()) {
          case CUMULATIVE -> AggregationTemporalitySelector.alwaysCumulative();
          case DELTA -> AggregationTemporalitySelector.deltaPreferred();
          case LOWMEMORY -> AggregationTemporalitySelector.lowMemory();
        },
        aggregation,
        all ->
            new EngineSettings(
                resource, all, views, most, expiry, exemplars, timeout, CLOCK, commonTags()));
  }

  public boolean prometheusQuantiles() {
    return properties.prometheus().quantiles();
  }

  public String prometheusPath() {
    String typed = properties.prometheus().path();
    String path = "/" + typed.replaceAll("^/+|/+$", "");
    boolean plain = path.matches("(/[\\w~-][\\w.~-]*)+");
    check(plain, "prometheus.path", '"' + typed + '"', "a plain path, such as /metrics");
    return path;
  }

  /** Those in the properties, or else in Boot's; Boot's baggage fields; the application's own. */
  public TextMapPropagator propagator(List<TextMapPropagator> own) {
    if (!switches.get().propagates()) {
      return TextMapPropagator.composite(own);
    }
    Settings settings = variables.settings();
    List<TextMapPropagator> all = new ArrayList<>();
    if (settings
        .value(PREFIX + "propagators", TelemetryProperties.Propagation[].class)
        .isPresent()) {
      properties.propagators().stream()
          .filter(Objects::nonNull)
          .distinct()
          .forEach(format -> all.add(propagator(format)));
    } else {
      all.add(BootSettings.propagator(settings));
    }
    List<String> remote = Correlation.baggageFields(settings, "remote-fields");
    if (!remote.isEmpty()) {
      all.add(new RemoteFields(remote));
    }
    all.addAll(own);
    return TextMapPropagator.composite(all);
  }

  @SuppressWarnings("deprecation") // The specification still lists the Jaeger and OT formats.
  private static TextMapPropagator propagator(TelemetryProperties.Propagation format) {
    return switch (format) {
      case TRACECONTEXT -> W3CTraceContextPropagator.getInstance();
      case BAGGAGE -> W3CBaggagePropagator.getInstance();
      case B3 -> B3Propagator.injectingSingleHeader();
      case B3MULTI -> B3Propagator.injectingMultiHeaders();
      case JAEGER -> JaegerPropagator.getInstance();
      case OTTRACE -> OtTracePropagator.getInstance();
      case NONE -> TextMapPropagator.noop();
    };
  }

  Duration positive(String property, Duration value) {
    String name = variables.describe(PREFIX + property);
    return Durations.within(name, value, Duration.ofMillis(1), OtelVariables.NO_LIMIT);
  }

  private void check(boolean valid, String property, @Nullable Object value, String expected) {
    if (!valid) {
      throw invalid(property, "is " + value, "Set it to " + expected);
    }
  }

  InvalidSettingException invalid(String property, String problem, String remedy) {
    return new InvalidSettingException(variables.describe(PREFIX + property), problem, remedy);
  }

  private Resource resource(Additions beans) {
    ResourceBuilder resource = Resource.getDefault().toBuilder();
    Optional<String> built = beans.one(BuildProperties.class).map(BuildProperties::getVersion);
    resource.put("service.version", built.orElse("unknown"));
    // Without it, the series of two instances would overwrite each other in the back end.
    resource.put("service.instance.id", UUID.randomUUID().toString());
    resource.putAll(DetectedResource.find(variables.all()));
    BootSettings.resourceAttributes(environment).forEach(resource::put);
    properties.resourceAttributes().forEach(resource::put);
    resource.put("service.name", serviceName());
    Optional.ofNullable(properties.serviceVersion())
        .ifPresent(own -> resource.put("service.version", own));
    Optional.ofNullable(properties.environment())
        .ifPresent(own -> resource.put("deployment.environment.name", own));
    return resource.build();
  }

  private Keeping keeping() {
    TelemetryProperties.Keep keep = properties.traces().keep();
    int rate = keep.perSecond();
    check(
        rate >= 1 && rate <= 100_000, "traces.keep.per-second", rate, "a number from 1 to 100000");
    Duration slow = keep.slowerThan();
    return new Keeping(
        keep.failed(),
        slow == null ? null : positive("traces.keep.slower-than", slow),
        rate,
        bufferBytes() / 2);
  }
}
