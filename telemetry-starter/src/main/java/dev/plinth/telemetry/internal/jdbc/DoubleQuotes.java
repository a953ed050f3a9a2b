package dev.plinth.telemetry.internal.jdbc;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Tells names from values where double quotes may hold either, as on SQLite and on SQL Server with
 * {@code QUOTED_IDENTIFIER} off. A token is kept only at a place where the grammar allows no value.
 */
final class DoubleQuotes {
  private static final Set<String> BEFORE_A_NAME =
      Set.of(".", "INTO", "UPDATE", "JOIN", "TABLE", "SET");
  private static final Set<String> CLAUSES =
      Set.of("SELECT", "DELETE", "INSERT", "VALUES", "SET", "FROM", "WHERE", "RETURNING", "OUTPUT");
  private static final Set<String> BEFORE_FROM = Set.of("SELECT", "DELETE", "SET");
  private static final String COLUMN_LIST = "column list";

  /** Returns the tokens with {@code ?} for each double-quoted one that may be a value. */
  static List<String> maskValues(List<String> tokens) {
    List<String> masked = new ArrayList<>(tokens);
    Deque<String> outerClauses = new ArrayDeque<>();
    String clause = "";
    String last = "";
    boolean isAfterFromKeyword = false;
    // In a definition, AS may start the expression of a computed column.
    boolean isDefinition = false;
    for (int i = 0; i < tokens.size(); i++) {
      String word = tokens.get(i).toUpperCase(Locale.ROOT);
      if (word.equals(SqlScanner.SPACE)) {
        continue;
      }
      if (word.startsWith("\"")) {
        String next = SqlScanner.tokenAfter(tokens, i);
        boolean isName =
            isAfterFromKeyword
                || BEFORE_A_NAME.contains(last)
                || (last.equals("AS") && !isDefinition)
                || next.equals(".")
                || clause.equals(COLUMN_LIST)
                || (clause.equals("SET") && last.equals(",") && next.equals("="));
        if (!isName) {
          masked.set(i, SqlScanner.VALUE);
        }
      }
      // A value follows FROM in "trim(a from b)" and in "a is distinct from b".
      isAfterFromKeyword =
          word.equals("FROM") && BEFORE_FROM.contains(clause) && !last.equals("DISTINCT");
      if (word.equals("(")) {
        // SQL Server also inserts into functions such as OPENQUERY, which take values.
        boolean opensColumnList = clause.equals("INSERT") && !last.startsWith("OPEN");
        outerClauses.push(clause.equals("INSERT") ? "" : clause);
        clause = opensColumnList ? COLUMN_LIST : "";
      } else if (word.equals(")") || word.equals(";")) {
        clause = outerClauses.isEmpty() ? "" : outerClauses.pop();
      } else if (CLAUSES.contains(word)) {
        clause = word;
      }
      isDefinition |= word.equals("CREATE") || word.equals("ALTER");
      last = word;
    }
    return masked;
  }
}
