package dev.plinth.logz.internal;

import dev.plinth.context.internal.RequestNotes;
import dev.plinth.internal.threads.Allowance;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The latest lines of one request that were below their logger's level. */
final class HeldLines implements RequestNotes.Note {
  static final int MAX_LINES = 200;
  static final int MAX_CHARACTERS = 4 * HeldLine.MAX_CHARACTERS;

  /** For the whole JVM, so that an outage does not become a flood of lines. */
  private static final Allowance written = new Allowance(500, System::nanoTime);

  /** Neighbours with equal contexts share one, and it is counted once. */
  private final Deque<HeldLine> lines = new ArrayDeque<>();

  private long characters;
  private int dropped;

  synchronized void add(HeldLine line) {
    boolean sharesContext = haveEqualContexts(lines.peekLast(), line);
    characters += charactersOf(line, sharesContext);
    lines.add(sharesContext ? line.withContext(lines.getLast().context()) : line);
    while (lines.size() > MAX_LINES || characters > MAX_CHARACTERS) {
      HeldLine oldest = lines.remove();
      characters -= charactersOf(oldest, haveEqualContexts(lines.peekFirst(), oldest));
      dropped++;
    }
  }

  private static boolean haveEqualContexts(@Nullable HeldLine neighbour, HeldLine line) {
    return neighbour != null && neighbour.context().equals(line.context());
  }

  private static long charactersOf(HeldLine line, boolean sharesContext) {
    return line.characters() + (sharesContext ? 0 : line.context().characters());
  }

  @Override
  public void requestEnded(RequestNotes.Ending ending) {
    if (!ending.failed()) {
      return;
    }
    List<HeldLine> all;
    synchronized (this) {
      int allowed = 0;
      while (allowed < lines.size() && written.take()) {
        allowed++;
      }
      dropped += lines.size() - allowed;
      all = List.copyOf(lines).subList(lines.size() - allowed, lines.size());
      if (dropped > 0) {
        ending.accessLine().accept("debug_lines_dropped", dropped);
      }
    }
    all.forEach(HeldLine::write);
  }
}
