package dev.plinth.logz.internal;

import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.StackTraceElementProxy;
import dev.plinth.internal.json.PlainValues;
import dev.plinth.internal.json.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The text and the frames of a held line's exception, with no reference to the exception itself.
 *
 * @param omittedFrames how many frames follow these: those that it shares with the exception around
 *     it, and those that have been cut
 */
record HeldException(
    String type,
    @Nullable String message,
    boolean isCyclic,
    List<StackTraceElement> frames,
    int omittedFrames,
    @Nullable HeldException cause,
    List<HeldException> suppressed) {

  /** The memory of one object, in characters of two bytes. */
  private static final int OBJECT = 32;

  /**
   * The names in a frame are the JVM's shared strings, unless the application made up the frame.
   */
  private static final int USUAL_NAMES_LENGTH = 256;

  static HeldException copyOf(IThrowableProxy exception) {
    return new Copier().copy(exception, false);
  }

  /** Copies one more exception of each kind than a line shows, so that the line marks the cut. */
  private static final class Copier {
    private int suppressedLeft = Throwables.MAX_LINKED + 1;
    private int causesLeft = Throwables.MAX_LINKED + 1;

    HeldException copy(IThrowableProxy exception, boolean isSuppressed) {
      if (isSuppressed) {
        suppressedLeft--;
      } else {
        causesLeft--;
      }
      List<HeldException> suppressed = new ArrayList<>();
      for (IThrowableProxy one : exception.getSuppressed()) {
        if (suppressedLeft > 0) {
          suppressed.add(copy(one, true));
        }
      }
      IThrowableProxy cause = exception.getCause();
      boolean hasRoom = (isSuppressed ? suppressedLeft : causesLeft) > 0;
      String message = exception.getMessage();
      StackTraceElementProxy[] frames = exception.getStackTraceElementProxyArray();
      return new HeldException(
          Throwables.typeOf(exception),
          message == null ? null : Texts.fit(message, PlainValues.MAX_LENGTH),
          exception.isCyclic(),
          Stream.of(frames)
              .limit(frames.length - exception.getCommonFrames())
              .map(StackTraceElementProxy::getStackTraceElement)
              .toList(),
          exception.getCommonFrames(),
          cause != null && hasRoom ? copy(cause, isSuppressed) : null,
          List.copyOf(suppressed));
    }
  }

  /** Returns a copy in which this and each linked exception is within the limits. */
  HeldException cut(int maxFrames, int maxLength) {
    List<StackTraceElement> kept = frames.stream().limit(maxFrames).toList();
    return new HeldException(
        type,
        message == null ? null : Texts.shorten(message, maxLength),
        isCyclic,
        kept,
        omittedFrames + frames.size() - kept.size(),
        cause == null ? null : cause.cut(maxFrames, maxLength),
        suppressed.stream().map(one -> one.cut(maxFrames, maxLength)).toList());
  }

  long characters() {
    return 2L * OBJECT
        + String.valueOf(message).length()
        + frames.stream().mapToLong(HeldException::characters).sum()
        + (cause == null ? 0 : cause.characters())
        + suppressed.stream().mapToLong(HeldException::characters).sum();
  }

  private static long characters(StackTraceElement frame) {
    long names =
        (long) frame.getClassName().length()
            + frame.getMethodName().length()
            + String.valueOf(frame.getFileName()).length();
    return OBJECT + (names > USUAL_NAMES_LENGTH ? names : 0);
  }
}
