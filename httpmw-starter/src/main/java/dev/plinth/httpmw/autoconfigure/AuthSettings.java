package dev.plinth.httpmw.autoconfigure;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.internal.settings.KnownKeys;
import dev.plinth.internal.settings.Settings;
import dev.plinth.internal.telemetry.HttpConventions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;
import org.springframework.util.ClassUtils;

/** The authentication settings, read strictly and only once: a random secret differs each time. */
record AuthSettings(AuthProperties properties) {
  private static final KnownKeys KEYS =
      new KnownKeys(AuthProperties.PREFIX).add(AuthProperties.class);
  private static final Set<String> MAY_BE_EMPTY = Set.of("public-paths", "issuers", "rules");
  private static final Pattern UNSET_PLACEHOLDER = Pattern.compile("\\$\\{[\\w.-]+}");

  private static final boolean HAS_FIREBASE =
      ClassUtils.isPresent("com.google.firebase.FirebaseApp", AuthSettings.class.getClassLoader());

  private static final boolean HAS_SPRING_SECURITY =
      ClassUtils.isPresent(
          "org.springframework.security.web.FilterChainProxy", AuthSettings.class.getClassLoader());

  static AuthSettings read(Environment environment) {
    KEYS.given(environment).forEach(AuthSettings::check);
    String project = environment.getProperty("FIREBASE_PROJECT_ID", "").strip();
    // Without the SDK, the variable is another program's.
    Map<String, String> variables =
        project.isEmpty() || !HAS_FIREBASE
            ? Map.of()
            : Map.of(AuthProperties.PREFIX + ".firebase.project-id", project);
    AuthProperties properties =
        Settings.bind(environment, AuthProperties.PREFIX, AuthProperties.class, variables);
    if (properties.firebase() != null && !HAS_FIREBASE) {
      throw new InvalidSettingException(
          AuthProperties.PREFIX + ".firebase",
          "is set, but the Firebase Admin SDK is not on the class path",
          "Add com.google.firebase:firebase-admin");
    }
    if (properties.tenantHeader() != null && !HttpConventions.isToken(properties.tenantHeader())) {
      throw new InvalidSettingException(
          AuthProperties.PREFIX + ".tenant-header",
          "is not the name of a header",
          "Set it to one such as X-Tenant-ID");
    }
    return new AuthSettings(properties);
  }

  /** Whether any key is set that makes no sense without authentication. */
  static boolean isMentioned(Environment environment) {
    // Spring Security may be what gives the identity that these are about.
    String alsoWithout =
        HAS_SPRING_SECURITY
            ? ".*\\.(enabled|permission.*|claims\\..*|rules.*|tenant.*|trust.*)"
            : ".*\\.enabled";
    return KEYS.given(environment).stream().anyMatch(key -> !key.name().matches(alsoWithout));
  }

  /** Whether every request needs a caller, given whether tokens can be verified. */
  boolean isOn(boolean hasVerifier) {
    return requireNonNullElse(properties.enabled(), hasVerifier);
  }

  Exemptions publicPaths(RequestPaths paths) {
    return Exemptions.parse(
        AuthProperties.PREFIX + ".public-paths", properties.publicPaths(), paths);
  }

  /** The default issuer first. */
  List<JwtSettings> issuers() {
    List<JwtSettings> issuers = new ArrayList<>();
    if (properties.jwt() != null) {
      issuers.add(new JwtSettings(AuthProperties.PREFIX + ".jwt", properties.jwt()));
    }
    properties
        .issuers()
        .forEach(
            (name, jwt) ->
                issuers.add(new JwtSettings(AuthProperties.PREFIX + ".issuers." + name, jwt)));
    return issuers;
  }

  /** Boot's property condition would fail on a bad value before it could be explained. */
  abstract static class When implements Condition {
    private final Predicate<AuthSettings> test;

    When(Predicate<AuthSettings> test) {
      this.test = test;
    }

    @Override
    public final boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return test.test(read(context.getEnvironment()));
    }
  }

  private static void check(KnownKeys.Given key) {
    String known = key.known();
    if (known == null || (KEYS.isGroup(known) && !key.value().isEmpty())) {
      throw new InvalidSettingException(
          key.name(),
          "is not a setting",
          "Remove it, or correct it; the nearest is " + KEYS.nearest(key.name()));
    }
    if (key.value().isEmpty()
        && !MAY_BE_EMPTY.contains(known.substring(known.lastIndexOf('.') + 1))) {
      throw new InvalidSettingException(
          key.name(),
          "is blank",
          "Give it a value or remove it; if it comes from a variable, set that");
    }
    if (UNSET_PLACEHOLDER.matcher(key.value()).find()) {
      throw new InvalidSettingException(
          key.name(), "has a placeholder that is not set", "Set the variable that it names");
    }
  }
}
