package dev.plinth.logz.internal;

import dev.plinth.internal.compat.Getters;
import dev.plinth.internal.compat.LibraryNames;
import dev.plinth.internal.compat.LibraryType;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.springframework.beans.DirectFieldAccessor;

/** Reads SLF4J's markers, and the markers and arguments of logstash's that stand for fields. */
final class Markers {
  private static final int MAX_MARKERS = 120;

  /** Hands over the fields, and returns the names of the other markers. */
  @SuppressWarnings("deprecation") // Markers still have children, and logstash's chain that way.
  static Set<String> read(
      @Nullable Object @Nullable [] arguments,
      @Nullable List<Marker> markers,
      BiConsumer<@Nullable Object, @Nullable Object> fields) {
    for (int i = 0; arguments != null && i < arguments.length; i++) {
      if (arguments[i] instanceof Marker argument) {
        readFields(argument, fields);
      }
    }
    if (markers == null) {
      return Set.of();
    }
    Set<String> names = new LinkedHashSet<>();
    Deque<Marker> waiting = new ArrayDeque<>();
    markers.stream().filter(Objects::nonNull).forEach(waiting::add);
    for (int i = 0; i < MAX_MARKERS && !waiting.isEmpty(); i++) {
      Marker marker = waiting.remove();
      if (!readFields(marker, fields) && !LibraryNames.BRIDGE_MARKER.equals(marker.getName())) {
        names.add(marker.getName());
      }
      marker.iterator().forEachRemaining(waiting::add);
    }
    return names;
  }

  /** Returns whether it is one of logstash's. They have no getters for their values. */
  private static boolean readFields(
      Marker marker, BiConsumer<@Nullable Object, @Nullable Object> fields) {
    if (LibraryType.LOGSTASH_FIELD.isInstance(marker)) {
      fields.accept(Getters.read(marker, "getFieldName"), part(marker, "fieldValue", "object"));
    } else if (LibraryType.LOGSTASH_RAW_FIELD.isInstance(marker)) {
      fields.accept(Getters.read(marker, "getFieldName"), part(marker, "rawJson"));
    } else if (LibraryType.LOGSTASH_ENTRIES.isInstance(marker)
        && part(marker, "map") instanceof Map<?, ?> entries) {
      entries.forEach(fields);
    } else if (LibraryType.LOGSTASH_OBJECT.isInstance(marker)) {
      fields.accept("object", part(marker, "object"));
    }
    return LibraryType.LOGSTASH_MARKER.isInstance(marker);
  }

  private static @Nullable Object part(Marker marker, String... names) {
    DirectFieldAccessor parts = new DirectFieldAccessor(marker);
    return Stream.of(names)
        .filter(parts::isReadableProperty)
        .findFirst()
        .map(parts::getPropertyValue)
        .orElse(null);
  }
}
