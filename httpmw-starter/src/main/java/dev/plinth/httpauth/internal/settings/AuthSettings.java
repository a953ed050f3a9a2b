package dev.plinth.httpauth.internal.settings;

import static dev.plinth.internal.settings.InvalidSettingException.require;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.internal.compat.LibraryNames;
import dev.plinth.internal.compat.LibraryType;
import dev.plinth.internal.settings.InvalidSettingException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.unit.DataSize;

/**
 * The authentication settings, read strictly and only once: a random secret differs each time.
 *
 * @param keys those that are set, below the prefix and in the spelling of the properties
 * @param projectFromVariable whether FIREBASE_PROJECT_ID names a project that no property asked for
 * @param issuerFault what is wrong with the issuers. With authentication off, that matters only to
 *     whoever asks for one.
 */
public record AuthSettings(
    AuthProperties properties,
    List<String> keys,
    boolean projectFromVariable,
    @Nullable InvalidSettingException issuerFault) {
  public static final String PROJECT_VARIABLE = "FIREBASE_PROJECT_ID";
  public static final String ISSUER_KEYS = "(jwt|issuers)\\..*";
  static final String FIREBASE_KEYS = "firebase\\..*";

  /** Whether the properties speak of an issuer. FIREBASE_PROJECT_ID alone does not count. */
  public boolean mentionsIssuer() {
    return !issuers().isEmpty() || keys.stream().anyMatch(key -> key.matches(FIREBASE_KEYS));
  }

  /** Whether every request needs a caller. Stops the start-up if that was meant, and cannot be. */
  public boolean requiresCaller(boolean hasVerifier) {
    // Spring Security may be what gives the identity that these are about.
    String alsoWithout =
        LibraryType.SECURITY_FILTERS.isPresent()
            ? ".*enabled|permission.*|claims\\..*|rules.*|grants.*|tenant.*|trust.*"
            : ".*enabled";
    boolean meant =
        properties.enabled() == null && !keys.stream().allMatch(key -> key.matches(alsoWithout));
    require(
        hasVerifier || !meant,
        AuthProperties.PREFIX,
        "has settings, but no way to verify a token",
        "Set jwt.secret, jwt.public-key or jwt.jwks-uri, or set enabled to true if a filter of your own authenticates");
    return isOn(hasVerifier);
  }

  public boolean isOn(boolean hasVerifier) {
    return requireNonNullElse(properties.enabled(), hasVerifier);
  }

  public boolean isOff() {
    return Boolean.FALSE.equals(properties.enabled());
  }

  /** Whether no request is checked at all. Spring Security's callers still are. */
  public boolean opensEverything(BeanFactory beans) {
    return isOff() && !beans.containsBean(LibraryNames.SECURITY_FILTER_BEAN);
  }

  /** Null unless Firebase is an issuer. */
  public AuthProperties.@Nullable Firebase firebase() {
    AuthProperties.Firebase firebase = properties.firebase();
    return firebase != null && firebase.enabled() ? firebase : null;
  }

  /** Without a setting there is no limit here, since the server refuses larger headers itself. */
  public long maxTokenLength() {
    DataSize size = properties.maxTokenSize();
    return size == null ? Long.MAX_VALUE : size.toBytes();
  }

  public Exemptions publicPaths(RequestPaths paths) {
    return Exemptions.parse("plinth.http.auth.public-paths", properties.publicPaths(), paths);
  }

  /** By their keys below the prefix, the default issuer first. */
  public Map<String, AuthProperties.Jwt> issuers() {
    Map<String, AuthProperties.Jwt> issuers = new LinkedHashMap<>();
    issuers.compute("jwt", (key, none) -> properties.jwt());
    properties.issuers().forEach((name, jwt) -> issuers.put("issuers." + name, jwt));
    return issuers;
  }
}
