package dev.plinth.logz.internal;

import dev.plinth.internal.json.Texts;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A masked copy of the fields that a held line has from one source, such as the MDC.
 *
 * @param values only strings, numbers, booleans and null; never changed
 * @param dropped how many more fields the source had
 */
record HeldFields(Map<String, @Nullable Object> values, int dropped) {
  static final HeldFields NONE = new HeldFields(Map.of(), 0);

  /**
   * Copies the fields that the source hands to its argument. Of two with one key, the last wins.
   */
  static HeldFields copyOf(Consumer<BiConsumer<@Nullable Object, @Nullable Object>> source) {
    FieldRules rules = FieldRules.current();
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    int[] dropped = {0};
    source.accept(
        (name, value) -> {
          FieldKey key = rules.key(Texts.of(name));
          if (values.size() < LogLine.MAX_FIELDS || values.containsKey(key.name())) {
            values.put(key.name(), rules.value(key, value));
          } else {
            dropped[0]++;
          }
        });
    return values.isEmpty() ? NONE : new HeldFields(values, dropped[0]);
  }

  /** Returns a copy with at most {@code maxFields} fields of {@code maxLength} characters each. */
  HeldFields cut(int maxFields, int maxLength) {
    Map<String, @Nullable Object> kept = new LinkedHashMap<>();
    values.forEach(
        (key, value) -> {
          if (kept.size() < maxFields) {
            kept.put(key, value instanceof String text ? Texts.shorten(text, maxLength) : value);
          }
        });
    return new HeldFields(kept, dropped + values.size() - kept.size());
  }

  long characters() {
    long total = 0;
    for (Map.Entry<String, @Nullable Object> field : values.entrySet()) {
      total += LogLine.characters(field.getKey(), field.getValue());
    }
    return total;
  }
}
