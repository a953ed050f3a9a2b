package dev.plinth.telemetry.internal.settings;

import java.util.Optional;
import org.springframework.boot.context.properties.bind.BindResult;
import org.springframework.boot.context.properties.bind.Binder;

/** Reads those of Boot's properties that hold unless Plinth has a setting of its own for them. */
record BootFallback(Binder binder) {

  /** A value, with the name of the property or variable that has set it. */
  record Named<T>(String name, T value) {}

  /**
   * Reads a property by Boot's rules.
   *
   * @param names the property's name on each Boot line, the newest first
   */
  <T> Optional<Named<T>> read(Class<T> type, String... names) {
    for (String name : names) {
      BindResult<T> value = binder.bind(name, type);
      if (value.isBound()) {
        return Optional.of(new Named<>(name, value.get()));
      }
    }
    return Optional.empty();
  }

  /** Returns Plinth's own value if there is one, with a warning if Boot's differs from it. */
  static <T> Optional<T> choose(Optional<Named<T>> own, Optional<Named<T>> boots) {
    if (own.isPresent() && boots.isPresent() && !own.get().value().equals(boots.get().value())) {
      warnIgnored(boots.get(), own.get().name());
    }
    return own.or(() -> boots).map(Named::value);
  }

  static void warnIgnored(Named<?> boots, String own) {
    TelemetrySettings.log.warn(
        "{} is {}, but is ignored because {} is set. Remove one of the two",
        boots.name(),
        boots.value(),
        own);
  }
}
