package dev.plinth.httpauth.internal.token;

import java.util.List;
import java.util.Map;

/**
 * Estimates the heap that a cached token takes. The length of its text is not enough to go by,
 * because parsed claims take from two to twenty times as much.
 */
final class RetainedSize {
  // These sizes in bytes are rounded up from those of a 64-bit JVM with compressed references.
  private static final int CACHE_ENTRY = 160;
  private static final int MAP = 224;
  private static final int MAP_ENTRY = 56;
  private static final int LIST = 48;
  private static final int LIST_ITEM = 8;
  private static final int STRING = 48;
  private static final int NUMBER = 24;

  static int of(String token, Map<String, Object> claims) {
    // A token is ASCII, which takes one byte for each character.
    long bytes = (long) CACHE_ENTRY + STRING + token.length() + ofJson(claims);
    return (int) Math.min(bytes, Integer.MAX_VALUE);
  }

  private static long ofJson(Object value) {
    if (value instanceof Map<?, ?> members) {
      return MAP
          + members.entrySet().stream()
              .mapToLong(member -> MAP_ENTRY + ofJson(member.getKey()) + ofJson(member.getValue()))
              .sum();
    }
    if (value instanceof List<?> items) {
      return LIST + items.stream().mapToLong(item -> LIST_ITEM + ofJson(item)).sum();
    }
    return value instanceof String text ? STRING + 2L * text.length() : NUMBER;
  }
}
