package dev.plinth.internal.settings;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Matches if a feature is on. Unlike Boot's property conditions, it refuses a misspelt value, and a
 * value that differs from the one that a Spring AOT build has fixed.
 */
@Retention(RetentionPolicy.RUNTIME)
@Conditional(ConditionalOnFeature.IsOn.class)
public @interface ConditionalOnFeature {
  /** The feature's prefix, without {@code .enabled}. */
  String value();

  boolean byDefault() default true;

  /** Reads the one switch, since more property sources may come before the beans are made. */
  final class IsOn extends SpringBootCondition {
    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata on) {
      var feature = on.getAnnotations().get(ConditionalOnFeature.class);
      String property = feature.getString("value") + ".enabled";
      Settings settings = new Settings(context.getEnvironment());
      boolean byDefault = feature.getBoolean("byDefault");
      boolean isOn = settings.flag(property, byDefault);
      BuildTimeSwitch.save(context.getRegistry(), property, byDefault, isOn);
      return new ConditionOutcome(isOn, property + " is " + isOn);
    }
  }
}
