package dev.plinth.httpauth.internal.settings;

import static dev.plinth.internal.settings.InvalidSettingException.require;

import dev.plinth.internal.compat.LibraryType;
import dev.plinth.internal.conventions.HttpConventions;
import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.internal.settings.KnownKeys;
import dev.plinth.internal.settings.Settings;
import dev.plinth.internal.settings.SettingsAudit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;
import org.springframework.util.unit.DataSize;

/** Reads strictly: an unknown or blank key, or an unset variable, stops the start-up. */
public final class AuthSettingsReader {
  private static final String PROJECT_KEY = "plinth.http.auth.firebase.project-id";
  private static final KnownKeys KEYS =
      new KnownKeys(AuthProperties.PREFIX).add(AuthProperties.class);
  private static final Set<String> MAY_BE_EMPTY =
      Set.of("public-paths", "issuers", "rules", "grants");
  private static final Pattern UNSET_PLACEHOLDER = Pattern.compile("\\$\\{[\\w.-]+}");

  public static AuthSettings read(Environment environment) {
    List<KnownKeys.Given> given = KEYS.given(environment);
    for (KnownKeys.Given key : given) {
      if (!KEYS.isRead(key)) {
        throw SettingsAudit.notASetting(key.name(), KEYS.nearest(key.name()));
      }
    }
    InvalidSettingException issuerFault = null;
    for (KnownKeys.Given key : given) {
      InvalidSettingException fault = faultOf(key);
      if (fault != null && !nameOf(key).matches(AuthSettings.ISSUER_KEYS)) {
        throw fault;
      }
      issuerFault = issuerFault == null ? fault : issuerFault;
    }
    String project = project(environment);
    Map<String, String> variables = project.isEmpty() ? Map.of() : Map.of(PROJECT_KEY, project);
    var properties = new Settings(environment, variables, name -> name).bind(AuthProperties.class);
    if (issuerFault != null && !Boolean.FALSE.equals(properties.enabled())) {
      throw issuerFault;
    }
    AuthProperties.Firebase firebase = properties.firebase();
    require(
        firebase == null || !firebase.enabled() || LibraryType.FIREBASE.isPresent(),
        "plinth.http.auth.firebase",
        "is set, but the Firebase Admin SDK is not on the class path",
        "Add com.google.firebase:firebase-admin");
    require(
        properties.tenantHeader() == null || HttpConventions.isToken(properties.tenantHeader()),
        "plinth.http.auth.tenant-header",
        "is not the name of a header",
        "Set it to one such as X-Tenant-ID");
    DataSize tokenSize = properties.maxTokenSize();
    require(
        tokenSize == null || tokenSize.toBytes() > 0,
        "plinth.http.auth.max-token-size",
        "is " + tokenSize,
        "Set it to a size such as 16KB, or remove it to leave the limit to the server");
    List<String> keys = given.stream().map(AuthSettingsReader::nameOf).toList();
    boolean askedFor =
        keys.stream().anyMatch(key -> key.matches(AuthSettings.FIREBASE_KEYS))
            && given.stream()
                .noneMatch(key -> PROJECT_KEY.equals(key.known()) && !key.value().equals(project));
    boolean inForce =
        firebase != null && firebase.enabled() && project.equals(firebase.projectId());
    var settings = new AuthSettings(properties, keys, inForce && !askedFor, issuerFault);
    given.stream()
        .filter(key -> !settings.isOff() && nameOf(key).contains(".required-claims."))
        .forEach(key -> requireBound(key, settings));
    return settings;
  }

  /** Boot finds a map's entries under only one spelling of a variable, and drops the rest. */
  private static void requireBound(KnownKeys.Given key, AuthSettings settings) {
    boolean isBound =
        settings.issuers().entrySet().stream()
            .anyMatch(
                issuer ->
                    issuer.getValue().requiredClaims().keySet().stream()
                        .map(
                            claim ->
                                letters(
                                    AuthProperties.PREFIX
                                        + issuer.getKey()
                                        + "requiredclaims"
                                        + claim))
                        .anyMatch(bound -> letters(key.name()).matches(bound + "\\d*")));
    require(
        isBound,
        key.name(),
        "would not be checked, because Boot does not read it in this spelling",
        "Set it in a file, with a placeholder for its value, such as ${CLIENT_ID}");
  }

  private static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]", "");
  }

  /** Whether a key that matches has a value. For conditions, which bind nothing. */
  public static boolean hasKey(Environment environment, String pattern) {
    return KEYS.given(environment).stream()
        .anyMatch(key -> !key.value().isEmpty() && nameOf(key).matches(pattern));
  }

  /** Whether Firebase is an issuer. Likewise. */
  public static boolean hasFirebase(Environment environment) {
    return (!project(environment).isEmpty() || hasKey(environment, AuthSettings.FIREBASE_KEYS))
        && new Settings(environment).flag("plinth.http.auth.firebase.enabled", true);
  }

  /** Without the SDK, the variable is another program's. */
  private static String project(Environment environment) {
    String project = environment.getProperty(AuthSettings.PROJECT_VARIABLE, "").strip();
    return LibraryType.FIREBASE.isPresent() ? project : "";
  }

  private static String nameOf(KnownKeys.Given key) {
    return String.valueOf(key.known()).replaceFirst("^plinth\\.http\\.auth\\.?", "");
  }

  private static @Nullable InvalidSettingException faultOf(KnownKeys.Given key) {
    if (key.value().isEmpty() && !MAY_BE_EMPTY.contains(nameOf(key))) {
      String remedy = "Give it a value or remove it; if it comes from a variable, set that";
      return new InvalidSettingException(key.name(), "is blank", remedy);
    }
    if (UNSET_PLACEHOLDER.matcher(key.value()).find()) {
      String remedy = "Set the variable that it names";
      return new InvalidSettingException(key.name(), "has a placeholder that is not set", remedy);
    }
    return null;
  }
}
