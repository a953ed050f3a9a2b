package dev.plinth.telemetry.internal.settings;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.internal.compat.LibraryType;
import dev.plinth.internal.conventions.HttpConventions;
import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.telemetry.internal.delivery.Signal;
import dev.plinth.telemetry.internal.otlp.Destination;
import dev.plinth.telemetry.internal.otlp.Endpoint;
import dev.plinth.telemetry.internal.settings.TelemetryProperties.Otlp;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.SslBundle;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.boot.ssl.pem.PemSslStoreBundle;
import org.springframework.boot.ssl.pem.PemSslStoreDetails;
import org.springframework.core.NestedExceptionUtils;

/** Works out one signal's destination from its own OTLP block and the shared one. */
record DestinationSettings(
    TelemetrySettings settings,
    TelemetryProperties properties,
    OtelVariables variables,
    Signal signal) {
  private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

  Optional<Destination> read(@Nullable SslBundles bundles) {
    Endpoint.Protocol protocol = protocol();
    String text = pick(Otlp::endpoint);
    if (text == null
        || properties.sending(signal).exporter() == TelemetryProperties.Exporter.NONE) {
      return Optional.empty();
    }
    Endpoint endpoint = endpoint(text, protocol);
    boolean gzip = pick(Otlp::compression) == TelemetryProperties.Compression.GZIP;
    Duration timeout = requireNonNullElse(pick(Otlp::timeout), DEFAULT_TIMEOUT);
    settings.positive(name(Otlp::timeout, "timeout"), timeout);
    if (!LibraryType.OKHTTP.isPresent()) {
      checkJdkCanReach(endpoint);
    }
    return Optional.of(
        new Destination(endpoint, signal, headers(), gzip, timeout, tls(endpoint, bundles)));
  }

  private void checkJdkCanReach(Endpoint endpoint) {
    String property = name(Otlp::endpoint, "endpoint");
    if (endpoint.protocol() == Endpoint.Protocol.GRPC) {
      throw settings.invalid(
          property,
          "is reached by gRPC, which needs OkHttp",
          "Stop excluding OkHttp, or set otlp.protocol to http/protobuf");
    }
    if (endpoint.url().startsWith("https:") && URI.create(endpoint.url()).getHost() == null) {
      throw settings.invalid(
          property,
          "has a host name that the JDK cannot use with TLS",
          "Use a name of letters, digits and hyphens, or stop excluding OkHttp");
    }
  }

  private Endpoint.@Nullable Protocol protocol() {
    String text = pick(Otlp::protocol);
    Endpoint.Protocol protocol = Endpoint.Protocol.named(requireNonNullElse(text, "")).orElse(null);
    if (text != null && protocol == null) {
      String property = name(Otlp::protocol, "protocol");
      throw settings.invalid(property, "is \"" + text + "\"", "Set it to grpc or http/protobuf");
    }
    return protocol;
  }

  private Endpoint endpoint(String text, Endpoint.@Nullable Protocol protocol) {
    boolean insecure = Boolean.TRUE.equals(pick(Otlp::insecure));
    try {
      return Endpoint.parse(text, protocol, insecure, signal, own().endpoint() == null);
    } catch (IllegalArgumentException malformed) {
      String shown = text.contains("@") || text.contains("?") ? "" : "is \"" + text + "\", which ";
      throw settings.invalid(
          name(Otlp::endpoint, "endpoint"),
          shown + malformed.getMessage(),
          "Write it as collector:4317 or http://collector:4318, and put credentials under otlp.headers");
    }
  }

  private Map<String, String> headers() {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    // Each map is in order of rank, so the first spelling of a name is the one that counts.
    // A signal's own replace the shared ones, which may be the key to another vendor.
    (own().headers().isEmpty() ? properties.otlp() : own()).headers().forEach(headers::putIfAbsent);
    if (!headers.keySet().stream().allMatch(HttpConventions::isToken)
        || !String.join("", headers.values()).matches("[\t -~]*")) {
      String remedy = "Use printable ASCII, and no spaces or colons in a name";
      throw settings.invalid("otlp.headers", "has a header that HTTP does not allow", remedy);
    }
    return headers;
  }

  private Destination.@Nullable Tls tls(Endpoint endpoint, @Nullable SslBundles bundles) {
    String bundle = pick(Otlp::sslBundle);
    String property = name(Otlp::sslBundle, "ssl-bundle");
    boolean secure = endpoint.url().startsWith("https:");
    if (bundle == null) {
      return secure ? tlsFromVariables() : null;
    }
    if (!secure) {
      String remedy = "Use an https endpoint, or remove the bundle";
      throw settings.invalid(property, "is set, but the endpoint does not use TLS", remedy);
    }
    if (bundles == null || !bundles.getBundleNames().contains(bundle)) {
      String problem = "is \"" + bundle + "\", and there is no such bundle";
      throw settings.invalid(property, problem, "Define it under spring.ssl.bundle");
    }
    return tls(bundles.getBundle(bundle));
  }

  private Destination.@Nullable Tls tlsFromVariables() {
    String trusted = file("CERTIFICATE");
    String certificate = file("CLIENT_CERTIFICATE");
    if (trusted == null && certificate == null) {
      return null;
    }
    try {
      PemSslStoreDetails keys = null;
      if (certificate != null) {
        String key = requireNonNull(file("CLIENT_KEY"), "the client certificate has no key");
        keys = PemSslStoreDetails.forCertificate(certificate).withPrivateKey(key);
      }
      PemSslStoreDetails trust =
          trusted == null ? null : PemSslStoreDetails.forCertificate(trusted);
      return tls(SslBundle.of(new PemSslStoreBundle(keys, trust)));
    } catch (RuntimeException unreadable) {
      throw new InvalidSettingException(
          "OTEL_EXPORTER_OTLP_CERTIFICATE, _CLIENT_CERTIFICATE or _CLIENT_KEY",
          "cannot be used: " + NestedExceptionUtils.getMostSpecificCause(unreadable).getMessage(),
          "Give the paths of PEM files");
    }
  }

  private @Nullable String file(String suffix) {
    String own = variables.get("OTEL_EXPORTER_OTLP_" + signal.name() + "_" + suffix);
    String path = own != null ? own : variables.get("OTEL_EXPORTER_OTLP_" + suffix);
    return path == null ? null : "file:" + path;
  }

  private static Destination.Tls tls(SslBundle bundle) {
    return new Destination.Tls(
        bundle.createSslContext(), (X509TrustManager) bundle.getManagers().getTrustManagers()[0]);
  }

  private Otlp own() {
    return properties.sending(signal).otlp();
  }

  private <T> @Nullable T pick(Function<Otlp, @Nullable T> setting) {
    T own = setting.apply(own());
    return own != null ? own : setting.apply(properties.otlp());
  }

  private String name(Function<Otlp, ?> setting, String key) {
    return (setting.apply(own()) != null ? signal.id() + "." : "") + "otlp." + key;
  }
}
