package dev.plinth.telemetry.internal.jdbc;

import static java.util.Objects.requireNonNull;

import dev.plinth.context.internal.RequestNotes;
import dev.plinth.internal.conventions.HttpConventions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the statements that one request runs over and over. Safe for any number of threads. */
final class Repeats {
  private static final Logger log = LoggerFactory.getLogger("dev.plinth.telemetry.jdbc");
  private static final int MAX_COUNTED = 200;
  private static final int MAX_WARNINGS = 1_000;

  /**
   * A statement that only takes ids from a sequence, or from the table that Hibernate keeps in
   * place of one. Code that batches its inserts runs these too, and no join can replace them.
   */
  private static final Pattern TAKES_IDS =
      Pattern.compile(
          "(?i)(?:select|values|call) \\(?(?:nextval ?\\([^ ]*\\)|next value for [^ ]+|[^ ]+\\.nextval)(?: from [^ ]+)?"
              + "|select (?:\\w+\\.)?next_val (?:as \\w+ )?from .*"
              + "|update [^ ]+ set next_val ?= ?\\? where .*");

  private final int threshold;
  private final Set<List<Object>> warned = ConcurrentHashMap.newKeySet();

  /** With a {@code threshold} of zero, statements are only counted. */
  Repeats(int threshold) {
    this.threshold = threshold;
  }

  /** The {@code query} is null for one that is no repeat, however often it is run. */
  void count(@Nullable Query query, long nanos) {
    RequestNotes request = RequestNotes.current();
    if (request != null) {
      request.note(Tally.class, Tally::new).add(threshold == 0 ? null : query, nanos);
    }
  }

  /** The statements of one request. */
  private final class Tally implements RequestNotes.Note {
    private final Map<Query, Integer> runs = new HashMap<>();
    private long queries;
    private long nanos;

    synchronized void add(@Nullable Query query, long took) {
      queries++;
      nanos += took;
      // Without their texts, statements cannot be told apart.
      if (query != null
          && query.text() != null
          && (runs.size() < MAX_COUNTED || runs.containsKey(query))) {
        runs.merge(query, 1, Integer::sum);
      }
    }

    @Override
    public synchronized void requestEnded(RequestNotes.Ending ending) {
      ending.accessLine().accept("db_queries", queries);
      ending.accessLine().accept("db_ms", HttpConventions.millis(nanos));
      int most = 0;
      for (Map.Entry<Query, Integer> run : runs.entrySet()) {
        int times = run.getValue();
        String text = requireNonNull(run.getKey().text());
        if (times >= threshold && !takesIds(text)) {
          warn(ending.route(), text, times);
          if (times > most) {
            most = times;
            ending
                .span()
                .setAttribute("plinth.db.repeated.query", text)
                .setAttribute("plinth.db.repeated.count", times);
          }
        }
      }
    }
  }

  static boolean takesIds(String text) {
    return TAKES_IDS.matcher(text).matches();
  }

  private void warn(String route, String text, int times) {
    if (warned.size() < MAX_WARNINGS && warned.add(List.of(route, text))) {
      log.warn(
          "{} ran one statement {} times; a join or a batch may do it in one: {}",
          route,
          times,
          text);
    }
  }
}
