package dev.plinth.telemetry.internal.jdbc;

import static java.util.stream.Collectors.joining;

import dev.plinth.internal.json.Texts;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What may be told of a statement.
 *
 * @param summary empty if not even the operation is known
 * @param text without literals and comments; null if it cannot be read safely
 */
record Query(String summary, @Nullable String text) {
  static final int MAX_TEXT = 4_096;
  static final Query WITHHELD = new Query("", null);
  private static final int MAX_SCANNED = 100_000;

  /** Other statements take values with no quotes, as in {@code SET name = value}. */
  private static final Pattern QUOTES_ITS_VALUES =
      Pattern.compile(
          "(?i)[ ({?=]*+(?:(?:select|insert|update|delete|merge|replace|upsert|with|values|call|truncate|begin|end|commit|rollback|(?:create|alter|drop) (?:unique |temporary )?(?:table|index|view|sequence))\\b.*)?");

  private static final Pattern BARE_VALUE =
      Pattern.compile("(?i)\\b(?:exec|execute|identified)\\b");
  private static final Pattern LIST_OF_VALUES =
      Pattern.compile("(?i)\\b(in ?\\() ?-?\\?[-?, ]*+\\)");

  /** The words that may follow a column named "format". ClickHouse has no format of these names. */
  private static final Pattern AFTER_A_COLUMN =
      Pattern.compile("(?i)from|as|is|in|and|or|not|like|where|then|else|end|[^\\w?\"`]?");

  static Query read(String sql, Dialect dialect) {
    List<String> tokens = sql.length() > MAX_SCANNED ? null : SqlScanner.scan(sql, dialect);
    if (tokens == null) {
      return new Query(SqlSummary.ofStart(sql), null);
    }
    int rows = startOfInlineRows(tokens);
    if (rows >= 0) {
      return new Query(SqlSummary.of(tokens.subList(0, rows)), null);
    }
    String text = String.join("", tokens).strip();
    boolean isSafe =
        !BARE_VALUE.matcher(text).find()
            && Stream.of(text.split(";", -1))
                .allMatch(one -> QUOTES_ITS_VALUES.matcher(one).matches());
    // However many values a list has, it is the same statement.
    return new Query(
        SqlSummary.of(tokens),
        isSafe ? Texts.fit(LIST_OF_VALUES.matcher(text).replaceAll("$1?)"), MAX_TEXT) : null);
  }

  /**
   * Returns the index of FORMAT in ClickHouse's {@code INSERT INTO t FORMAT CSV}, which rows
   * without quotes follow, or -1. The drivers of MySQL and PostgreSQL reach ClickHouse too.
   */
  private static int startOfInlineRows(List<String> tokens) {
    boolean inserts = false;
    for (int i = 0; i < tokens.size(); i++) {
      inserts |= tokens.get(i).equalsIgnoreCase("insert");
      if (inserts
          && tokens.get(i).equalsIgnoreCase("format")
          && !AFTER_A_COLUMN.matcher(SqlScanner.tokenAfter(tokens, i)).matches()) {
        return i;
      }
    }
    return -1;
  }

  /** Several statements that are sent as one. */
  static Query batchOf(Collection<Query> distinct) {
    List<String> summaries = distinct.stream().map(Query::summary).distinct().toList();
    String text =
        distinct.stream().anyMatch(one -> one.text == null)
            ? null
            : Texts.fit(distinct.stream().map(Query::text).collect(joining("; ")), MAX_TEXT);
    return new Query(summaries.size() == 1 ? ("BATCH " + summaries.get(0)).strip() : "BATCH", text);
  }
}
