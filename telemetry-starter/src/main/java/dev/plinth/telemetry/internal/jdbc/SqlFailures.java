package dev.plinth.telemetry.internal.jdbc;

import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.List;
import java.util.Set;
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
   * state of the transaction, a lack of resources, a shutdown, a missing table or permission, a
   * value that cannot be converted, and an error that a trigger has raised.
   */
  private static final Pattern BEFORE_PARSING =
      Pattern.compile("08...|25...|53...|57P..|42S0[234]|42P01|42501|22(?!000)...|P0001|45000");

  /** MySQL's codes for a lock wait timeout, a missing value, a query timeout and a failed check. */
  private static final Set<Integer> MYSQL_AFTER_PARSING = Set.of(1205, 1364, 3024, 3819);

  /** MySQL's codes for a missing permission, which have the SQLSTATE of a syntax error. */
  private static final Set<Integer> MYSQL_BEFORE_PARSING = Set.of(1142, 1143);

  /** SQLite has no SQLSTATEs. These codes are busy, locked, read-only, full and constraint. */
  private static final Set<Integer> SQLITE_NO_SYNTAX_ERROR = Set.of(5, 6, 8, 13, 19);

  static boolean mayShowText(Throwable failure, List<String> sql, String system) {
    if (!(failure instanceof SQLException refused)) {
      return false;
    }
    String state = String.valueOf(refused.getSQLState());
    int code = refused.getErrorCode();
    boolean isMysql = system.equals("mysql") || system.equals("mariadb");
    boolean wasParsed =
        refused instanceof SQLTimeoutException
            || AFTER_PARSING.matcher(state).matches()
            || (isMysql && MYSQL_AFTER_PARSING.contains(code));
    // The failure of one statement says nothing about others that were sent with it.
    if (wasParsed && sql.size() == 1 && !sql.get(0).contains(";")) {
      return true;
    }
    boolean isNoSyntaxError =
        wasParsed
            || BEFORE_PARSING.matcher(state).matches()
            || (isMysql && MYSQL_BEFORE_PARSING.contains(code))
            || (system.equals("sqlite") && SQLITE_NO_SYNTAX_ERROR.contains(code));
    return isNoSyntaxError && sql.stream().noneMatch(one -> one.contains("'"));
  }
}
