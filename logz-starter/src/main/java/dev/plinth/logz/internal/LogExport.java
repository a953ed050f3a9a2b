package dev.plinth.logz.internal;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import dev.plinth.internal.compat.LibraryNames;
import io.opentelemetry.api.logs.LoggerProvider;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Where log lines are exported to. Logback is shared by every application context in the JVM, so
 * this is too: lines go to the context that connected last and is still open. While a context is
 * starting they are held for it instead.
 */
public final class LogExport {
  static final int MAX_HELD = 10_000;
  static final int MAX_HELD_CHARACTERS = 8 * 1024 * 1024;

  private static final ThreadLocal<Boolean> EMITTING = ThreadLocal.withInitial(() -> false);

  /** Each call of {@code noop()} searches the class path for OpenTelemetry's incubator. */
  private static final LoggerProvider NOOP = LoggerProvider.noop();

  private static final Object LOCK = new Object();
  private static final Deque<LoggerProvider> providers = new ConcurrentLinkedDeque<>();

  // Replaced and filled under LOCK. It is read without the lock only to see that it is null, and
  // it becomes null only after the provider that takes over has been published.
  private static volatile @Nullable List<LogLine> held;
  private static long heldCharacters;
  private static int missed;

  /** Starts holding lines for a context that has no provider yet. */
  public static void hold() {
    synchronized (LOCK) {
      if (held == null) {
        held = new ArrayList<>();
        heldCharacters = 0;
        missed = 0;
      }
    }
  }

  /** Sends the held lines, and all later ones, to this provider. */
  public static void connect(LoggerProvider provider) {
    providers.addFirst(provider);
    release();
  }

  public static void disconnect(LoggerProvider provider) {
    providers.removeFirstOccurrence(provider);
  }

  /** Stops holding lines. Those held go to the current provider, if there is one. */
  public static void release() {
    List<LogLine> lines;
    int lost;
    synchronized (LOCK) {
      lines = held;
      lost = missed;
      held = null;
    }
    LoggerProvider provider = target();
    if (lines == null || provider == null) {
      return;
    }
    lines.forEach(line -> emit(provider, line));
    if (lost > 0) {
      LoggerFactory.getLogger(LogExport.class)
          .warn(
              "{} start-up lines were not exported: only the first {} are held",
              lost,
              lines.size());
    }
  }

  private static void emit(LoggerProvider provider, LogLine line) {
    EMITTING.set(true);
    try {
      LogRecords.emit(provider, line);
    } catch (RuntimeException failure) {
      LoggerFactory.getLogger(LogExport.class).debug("a log line could not be exported", failure);
    } finally {
      EMITTING.set(false);
    }
  }

  private static @Nullable LoggerProvider target() {
    LoggerProvider provider = providers.peekFirst();
    return NOOP.equals(provider) ? null : provider;
  }

  /** An application's own exporter may log under any name, but it runs on one of these threads. */
  private static boolean isExportThread() {
    String name = Thread.currentThread().getName();
    return name.startsWith(LibraryNames.SDK_LOG_THREAD)
        || name.equals(LibraryNames.EXPORT_THREAD + "logs");
  }

  private static boolean tryHold(ILoggingEvent event) {
    if (held == null) {
      return false;
    }
    // Outside the lock, because it runs the application's toString methods.
    LogLine line = LogLine.of(event).withThread().detach();
    synchronized (LOCK) {
      List<LogLine> lines = held;
      if (lines != null && lines.size() < MAX_HELD && heldCharacters < MAX_HELD_CHARACTERS) {
        heldCharacters += line.characters();
        lines.add(line);
      } else if (lines != null) {
        missed++;
      }
      return lines != null;
    }
  }

  /** Takes every line of the root logger but those that exporting itself causes. */
  static final class Appender extends UnsynchronizedAppenderBase<ILoggingEvent> {
    private final Runnable onStop;

    Appender(Runnable onStop) {
      this.onStop = onStop;
    }

    @Override
    public void stop() {
      super.stop();
      onStop.run();
    }

    @Override
    protected void append(ILoggingEvent event) {
      if ((held == null && target() == null) || EMITTING.get() || isExportThread()) {
        return;
      }
      // What the exporter says about sending would itself be sent, and be commented on in turn.
      for (String prefix : LibraryNames.EXPORT_PACKAGES) {
        if (event.getLoggerName().startsWith(prefix)) {
          return;
        }
      }
      LoggerProvider provider = tryHold(event) ? null : target();
      if (provider != null) {
        emit(provider, LogLine.of(event).withThread());
      }
    }
  }
}
