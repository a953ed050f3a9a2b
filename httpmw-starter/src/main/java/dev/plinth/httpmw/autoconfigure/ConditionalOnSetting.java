package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpauth.internal.PermissionSettings;
import dev.plinth.httpauth.internal.settings.AuthSettings;
import dev.plinth.httpauth.internal.settings.AuthSettingsReader;
import dev.plinth.httpmw.internal.redis.RedisSettings.Store;
import dev.plinth.internal.settings.Settings;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.stream.Stream;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Marks a static bean method whose bean exists only if the settings ask for it. Under Spring AOT,
 * {@link RunTimeConditions} decides again at each start.
 *
 * <p>It is for beans that others look for by type, such as a verifier or a health indicator. A
 * filter needs no condition: its bean always exists, and registers nothing if it is off.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
@Conditional(ConditionalOnSetting.IsSet.class)
@interface ConditionalOnSetting {
  Setting value();

  /** What the settings can ask for. */
  enum Setting {
    ISSUER,
    SECRET,
    FIREBASE,
    PERMISSION_CACHE,
    REDIS_STORE;

    boolean isSetIn(Environment environment) {
      return switch (this) {
        case ISSUER ->
            AuthSettingsReader.hasKey(environment, AuthSettings.ISSUER_KEYS)
                || AuthSettingsReader.hasFirebase(environment);
        case SECRET -> AuthSettingsReader.hasKey(environment, ".*\\.secret");
        case FIREBASE -> AuthSettingsReader.hasFirebase(environment);
        case PERMISSION_CACHE -> PermissionSettings.hasCache(new Settings(environment));
        case REDIS_STORE -> hasRedisStore(new Settings(environment));
      };
    }

    private static boolean hasRedisStore(Settings settings) {
      return Stream.of("plinth.http.rate-limit.store", "plinth.http.auth.permission-cache.store")
          .anyMatch(key -> settings.value(key, Store.class).orElse(null) == Store.REDIS);
    }
  }

  /** The condition that the annotation stands for. */
  final class IsSet implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata method) {
      var annotation = method.getAnnotations().get(ConditionalOnSetting.class);
      return annotation.getEnum("value", Setting.class).isSetIn(context.getEnvironment());
    }
  }
}
