package dev.plinth.telemetry.internal.jdbc;

import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Decides whether the text of a failed statement may be shown. In a malformed statement, the words
 * of a value that was not escaped look like SQL. Drivers do not agree on how to report a syntax
 * error, so only failures that are known to be something else keep their text.
 */
final class SqlFailures {
  /**
   * The SQLSTATEs of a statement that was parsed: a broken constraint, a deadlock, a value too long
   * or too large, a division by zero, a cancellation, and a lock that was not granted.
   */
  private static final Pattern AFTER_PARSING =
      Pattern.compile("23...|40...|22001|22003|22012|57014|70100|55P03");

  /**
   * The SQLSTATEs that are no syntax error but may come before one is found: a lost connection, the
   * state of the transaction, a lack of resources, a shutdown, a missing table or permission.
   */
  private static final Pattern BEFORE_PARSING =
      Pattern.compile("08...|25...|53...|57P..|42S0[234]|42P01|42501");

  static boolean mayShowText(Throwable failure, List<String> sql) {
    if (!(failure instanceof SQLException refused)) {
      return false;
    }
    String state = String.valueOf(refused.getSQLState());
    boolean wasParsed =
        refused instanceof SQLTimeoutException || AFTER_PARSING.matcher(state).matches();
    // The failure of one statement says nothing about others that were sent with it.
    if (wasParsed && sql.size() == 1 && !sql.get(0).contains(";")) {
      return true;
    }
    return (wasParsed || BEFORE_PARSING.matcher(state).matches())
        && sql.stream().noneMatch(one -> one.contains("'"));
  }
}
