package dev.plinth.logz.internal;

import dev.plinth.internal.compat.Getters;
import dev.plinth.internal.json.PlainValues;
import dev.plinth.internal.json.Texts;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads {@code errorCode()} and {@code errorContext()} from any exception that has them. It goes by
 * name, so an application's exceptions need no Plinth type.
 */
final class ErrorDetails {

  /** The code nearest to the top of the chain. */
  static @Nullable String code(List<Throwable> chain) {
    for (Throwable exception : chain) {
      Object code = read(exception, "errorCode");
      if (code != null) {
        return Texts.fit(Texts.of(code), PlainValues.MAX_KEY_LENGTH);
      }
    }
    return null;
  }

  /** Hands over the context fields from the root cause outwards, so that the outermost wins. */
  static void forEachField(
      List<Throwable> chain, BiConsumer<@Nullable Object, @Nullable Object> action) {
    for (int i = chain.size() - 1; i >= 0; i--) {
      if (read(chain.get(i), "errorContext") instanceof Map<?, ?> fields) {
        try {
          fields.forEach(action);
        } catch (RuntimeException failure) {
          action.accept("error_context", Texts.unreadable(fields, failure));
        }
      }
    }
  }

  private static @Nullable Object read(Throwable exception, String getter) {
    try {
      return Getters.read(exception, getter);
    } catch (RuntimeException | Error unreadable) {
      return null;
    }
  }
}
