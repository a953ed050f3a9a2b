package dev.plinth.logz.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.internal.compat.LibraryType;
import java.util.List;

/**
 * A line for people: time, level, logger, message, then {@code key=value} pairs. Only a line of
 * ours starts at the left margin; a stack trace follows it indented.
 */
final class TextEncoder extends LineEncoder {
  /** Boot lays out these reports over many lines, and they would be unreadable on one. */
  private static final List<String> REPORTS = LibraryType.REPORT_LOGGERS.names();

  @Override
  byte[] write(LogLine line) {
    StringBuilder out = new StringBuilder(256).append(time(line.time())).append(' ');
    String level = line.level().toString();
    out.append(level).append(level.length() < 5 ? "  " : " ");
    Logfmt.escape(out, line.loggerKey().name());
    out.append(" - ");
    if (!isReport(line)) {
      message(out, line);
    }
    line.withThread();
    Object stack = null;
    for (int i = 0; i < line.size; i++) {
      if (line.isOwn(i) && line.keyAt(i).name().equals(LogLine.STACK)) {
        stack = line.valueAt(i);
      } else {
        Logfmt.field(out, line.keyAt(i).name(), line.valueAt(i));
      }
    }
    if (isReport(line)) {
      // After the fields, which would otherwise read as a part of its last sentence.
      message(out, line);
    }
    if (stack != null) {
      stack.toString().lines().forEach(part -> out.append("\n\t").append(part));
    }
    return out.append('\n').toString().getBytes(UTF_8);
  }

  private static boolean isReport(LogLine line) {
    return REPORTS.contains(line.loggerKey().name());
  }

  static void message(StringBuilder out, LogLine line) {
    if (isReport(line)) {
      line.message.lines().forEach(part -> Logfmt.escape(out.append("\n\t"), part));
    } else {
      Logfmt.escape(out, line.message);
    }
  }
}
