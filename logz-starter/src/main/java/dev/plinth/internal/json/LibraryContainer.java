package dev.plinth.internal.json;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A type of a library's that holds keys and values but is no map or collection. These go by name,
 * since the application may have none of them.
 *
 * @param getter gives a map, a collection of entries, or an iterator over items
 * @param hasOwnText whether its {@code toString()} is what to show while it holds no secret
 */
record LibraryContainer(Method getter, boolean hasOwnText) {
  private static final String SPRINGS_HEADERS = "org.springframework.http.HttpHeaders";
  private static final Map<String, String> GETTERS =
      Map.of(
          SPRINGS_HEADERS,
          "headerSet",
          "java.net.http.HttpHeaders",
          "map",
          "tools.jackson.databind.node.ObjectNode",
          "properties",
          "tools.jackson.databind.node.ArrayNode",
          "iterator",
          "com.fasterxml.jackson.databind.node.ObjectNode",
          "properties",
          "com.fasterxml.jackson.databind.node.ArrayNode",
          "iterator",
          "com.google.gson.JsonObject",
          "entrySet",
          "com.google.gson.JsonArray",
          "iterator");

  private static final ClassValue<Optional<LibraryContainer>> BY_TYPE =
      new ClassValue<>() {
        @Override
        protected Optional<LibraryContainer> computeValue(Class<?> type) {
          String getter = GETTERS.get(type.getName());
          if (getter == null) {
            return type.getSuperclass() == null ? Optional.empty() : get(type.getSuperclass());
          }
          try {
            return Optional.of(
                new LibraryContainer(
                    type.getMethod(getter), !type.getName().equals(SPRINGS_HEADERS)));
          } catch (NoSuchMethodException olderVersion) {
            return Optional.empty();
          }
        }
      };

  /** Null if the value is of no such type. */
  static @Nullable LibraryContainer of(Object value) {
    return BY_TYPE.get(value.getClass()).orElse(null);
  }
}
