package dev.plinth.internal.json;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes text from anywhere fit to be written down. */
public final class Texts {
  private static final Pattern LONE_SURROGATE = Pattern.compile("\\p{Cs}");
  private static final Pattern MARK =
      Pattern.compile("\\.{3}\\[truncated from \\d{1,10} chars]\\z");

  /**
   * Replaces lone surrogates, and cuts text to {@code limit} characters, of which the last mark the
   * cut and give the full length. Fitting the result again leaves it as it is.
   */
  public static String fit(String text, int limit) {
    return text.length() <= limit ? wellFormed(text) : cut(text, limit, markFor(text));
  }

  /** As {@link #fit}, for text that may have been cut before: the mark keeps the first length. */
  public static String shorten(String text, int limit) {
    if (text.length() <= limit) {
      return wellFormed(text);
    }
    Matcher mark = MARK.matcher(text);
    return cut(text, limit, mark.find() ? mark.group() : markFor(text));
  }

  private static String markFor(String text) {
    return "...[truncated from " + text.length() + " chars]";
  }

  private static String cut(String text, int limit, String mark) {
    int end = Math.max(0, limit - mark.length());
    if (end > 0 && Character.isHighSurrogate(text.charAt(end - 1))) {
      end--;
    }
    return wellFormed(text.substring(0, end)) + mark;
  }

  /** {@code toString()}, or a note in its place if that throws or overflows the stack. */
  public static String of(@Nullable Object value) {
    if (value instanceof String text) {
      return text;
    }
    if (value == null) {
      return "null";
    }
    try {
      return String.valueOf(value.toString());
    } catch (Throwable failure) {
      return unreadable(value, failure);
    }
  }

  /** The note that stands in for a value that threw when it was read. */
  public static String unreadable(Object value, Throwable failure) {
    return "[" + value.getClass().getName() + " threw " + failure.getClass().getName() + "]";
  }

  /** Whether the character can end a line, drive a terminal or reorder the text around it. */
  public static boolean isUnprintable(int c) {
    return Character.isISOControl(c)
        || (c >= 0x2028 && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }

  private static String wellFormed(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))) {

        return LONE_SURROGATE.matcher(text).replaceAll("\ufffd");
      }
    }
    return text;
  }
}
