package dev.plinth.logz.internal;

import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.StackTraceElementProxy;
import ch.qos.logback.classic.spi.ThrowableProxy;
import java.util.Collections;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Shows a {@link HeldException} to Logback's appenders. It extends Logback's class, because some
 * appenders cast to that to get a {@code Throwable}. They get a copy that prints like the original.
 */
final class HeldExceptionProxy extends ThrowableProxy {
  private static final StackTraceElement OMITTED = new StackTraceElement("...", "...", null, -1);

  private final HeldException held;
  private final StackTraceElementProxy[] frames;
  private final @Nullable IThrowableProxy cause;
  private final IThrowableProxy[] suppressed;

  HeldExceptionProxy(HeldException held) {
    super(new Copy(held));
    this.held = held;
    // Logback expects the array to hold the common frames too, though it prints only their number.
    frames =
        Stream.concat(
                held.frames().stream(), Collections.nCopies(held.omittedFrames(), OMITTED).stream())
            .map(StackTraceElementProxy::new)
            .toArray(StackTraceElementProxy[]::new);
    cause = held.cause() == null ? null : new HeldExceptionProxy(held.cause());
    suppressed =
        held.suppressed().stream().map(HeldExceptionProxy::new).toArray(IThrowableProxy[]::new);
  }

  @Override
  public String getClassName() {
    return held.type();
  }

  @Override
  public boolean isCyclic() {
    return held.isCyclic();
  }

  @Override
  public StackTraceElementProxy[] getStackTraceElementProxyArray() {
    return frames;
  }

  @Override
  public int getCommonFrames() {
    return held.omittedFrames();
  }

  @Override
  public @Nullable IThrowableProxy getCause() {
    return cause;
  }

  @Override
  public IThrowableProxy[] getSuppressed() {
    return suppressed;
  }

  private static final class Copy extends Exception {
    private static final long serialVersionUID = 1L;

    private final String type;

    Copy(HeldException held) {
      super(held.message(), held.cause() == null ? null : new Copy(held.cause()));
      type = held.type();
      setStackTrace(held.frames().toArray(StackTraceElement[]::new));
      held.suppressed().forEach(one -> addSuppressed(new Copy(one)));
    }

    /** The frames of the thread that writes the line are of no use. */
    @Override
    public synchronized Throwable fillInStackTrace() {
      return this;
    }

    @Override
    @SuppressWarnings("OverrideThrowableToString") // It is the class's name that must differ.
    public String toString() {
      return getMessage() == null ? type : type + ": " + getMessage();
    }
  }
}
