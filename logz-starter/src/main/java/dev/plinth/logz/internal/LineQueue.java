package dev.plinth.logz.internal;

import ch.qos.logback.classic.Level;
import dev.plinth.internal.conventions.Instruments;
import dev.plinth.internal.threads.Daemons;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.metrics.ObservableLongCounter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.slf4j.LoggerFactory;

/**
 * Lines on their way to a stream that may block, written in order by a thread of its own. When it
 * is full, the least severe go, the oldest first. Offering never waits for the stream.
 */
public final class LineQueue {
  static final int MAX_BYTES = 4 * 1024 * 1024;
  private static final int PER_LINE = 64;
  private static final int MAX_WRITE = 32 * 1024;
  private static final Duration AT_SHUTDOWN = Duration.ofSeconds(2);
  private static final List<Level> LEVELS =
      List.of(Level.TRACE, Level.DEBUG, Level.INFO, Level.WARN, Level.ERROR);

  /** By level, for the whole JVM, like Logback. */
  private static final AtomicLongArray dropped = new AtomicLongArray(LEVELS.size());

  @SuppressWarnings("ArrayRecordComponent") // Never changed or compared.
  private record Line(long number, byte[] bytes) {}

  private final OutputStream out;
  private final Thread writer;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition filled = lock.newCondition();
  private final List<Deque<Line>> byLevel =
      LEVELS.stream().<Deque<Line>>map(level -> new ArrayDeque<>()).toList();
  private long offered;
  private long bytes;
  private long unreported;
  private boolean closed;

  LineQueue(OutputStream out) {
    this.out = out;
    writer = Daemons.named("plinth-stdout").newThread(this::run);
    writer.start();
  }

  public static ObservableLongCounter measure(Meter meter) {
    return new Instruments(meter)
        .counter(
            "plinth.log.dropped",
            "{line}",
            "Lines that were not printed because standard output was blocked.")
        .buildWithCallback(
            counts -> {
              for (int i = 0; i < LEVELS.size(); i++) {
                counts.record(
                    dropped.get(i),
                    Attributes.builder().put("level", LEVELS.get(i).toString()).build());
              }
            });
  }

  void offer(Level level, byte[] line) {
    lock.lock();
    try {
      int rank = Math.max(0, LEVELS.indexOf(level));
      if (line.length > MAX_BYTES - PER_LINE) {
        // It could never fit, so no other line makes room for it.
        countDropped(rank);
      } else {
        byLevel.get(rank).add(new Line(offered++, line));
        bytes += PER_LINE + line.length;
      }
      for (int least = 0; bytes > MAX_BYTES; ) {
        if (byLevel.get(least).isEmpty()) {
          least++;
        } else {
          remove(byLevel.get(least));
          countDropped(least);
        }
      }
      filled.signal();
    } finally {
      lock.unlock();
    }
  }

  private void countDropped(int rank) {
    dropped.incrementAndGet(rank);
    unreported++;
  }

  private byte[] remove(Deque<Line> lines) {
    byte[] line = lines.remove().bytes();
    bytes -= PER_LINE + line.length;
    return line;
  }

  private void run() {
    var batch = new ByteArrayOutputStream();
    for (long lost = fill(batch); lost >= 0; lost = fill(batch)) {
      try {
        batch.writeTo(out);
        out.flush();
      } catch (IOException | RuntimeException broken) {
        // There is nowhere to say so, and the lines may yet be exported.
      }
      if (lost > 0) {
        LoggerFactory.getLogger("dev.plinth")
            .warn("{} lines were not printed, because standard output was blocked", lost);
      }
    }
  }

  /**
   * Waits for lines. Returns how many drops to tell of now, or -1 once all is written and closed.
   */
  private long fill(ByteArrayOutputStream batch) {
    batch.reset();
    lock.lock();
    try {
      while (bytes == 0 && unreported == 0 && !closed) {
        filled.awaitUninterruptibly();
      }
      if (bytes == 0 && closed) {
        return -1;
      }
      while (bytes > 0 && batch.size() < MAX_WRITE) {
        batch.writeBytes(remove(oldest()));
      }
      long lost = bytes == 0 ? unreported : 0;
      unreported -= lost;
      return lost;
    } finally {
      lock.unlock();
    }
  }

  private Deque<Line> oldest() {
    Deque<Line> found = byLevel.get(0);
    for (Deque<Line> lines : byLevel) {
      if (!lines.isEmpty()
          && (found.isEmpty() || lines.getFirst().number() < found.getFirst().number())) {
        found = lines;
      }
    }
    return found;
  }

  /** Writes what is waiting, if the stream takes it in time. Returns whether it did. */
  boolean close() {
    lock.lock();
    try {
      closed = true;
      filled.signal();
    } finally {
      lock.unlock();
    }
    try {
      writer.join(AT_SHUTDOWN.toMillis());
    } catch (InterruptedException interrupt) {
      Thread.currentThread().interrupt();
    }
    return !writer.isAlive();
  }
}
