package dev.plinth.telemetry.internal.jdbc;

import dev.plinth.internal.json.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Cuts SQL into tokens, with {@code ?} for each literal and a space for each comment. It gives up
 * wherever a database might read the text in another way.
 *
 * <p>It is Plinth's own because OpenTelemetry's keeps comments and guesses at quotes, and a parser
 * fails on whatever syntax it does not know.
 */
final class SqlScanner {
  static final String VALUE = "?";
  static final String SPACE = " ";

  private static final Pattern STRING_PREFIX = Pattern.compile("(?i)[enxbr]|_\\w+");
  private static final Pattern ORACLE_PREFIX = Pattern.compile("(?i)n?q");
  private static final Pattern DOLLAR_QUOTE =
      Pattern.compile("\\$(?:[^\\x00-\\x40\\[-^`{-\\x7f][^\\x00-/:-@\\[-^`{-\\x7f]*+)?\\$");
  private static final int MAX_READINGS = 32;

  private final String sql;
  private final Dialect dialect;
  private int at;

  /**
   * A string is ambiguous if its end depends on whether a backslash escapes a quote. Bit n is set
   * if this reading takes a backslash as an escape in the nth ambiguous string.
   */
  private final long escapingStrings;

  private int ambiguousStrings;

  /** Whether no database would run it as it has been read. */
  private boolean isMalformed;

  /** Whether a word touches a quote, as in a text that was not escaped: 'O'Neil'. */
  private boolean isDoubtful;

  private SqlScanner(String sql, Dialect dialect, long escapingStrings) {
    this.sql = sql;
    this.dialect = dialect;
    this.escapingStrings = escapingStrings;
  }

  /**
   * Returns null if the text cannot be read safely. Whether a backslash escapes a quote depends on
   * the session and on the kind of each string, so every combination is read. All the readings that
   * a database could run must agree.
   */
  static @Nullable List<String> scan(String sql, Dialect dialect) {
    List<Long> readings = new ArrayList<>(List.of(0L));
    List<String> agreed = null;
    for (int i = 0; i < readings.size(); i++) {
      long escaping = readings.get(i);
      var scanner = new SqlScanner(sql, dialect, escaping);
      List<String> tokens = scanner.tokens();
      if (!scanner.isMalformed) {
        if (tokens == null || (agreed != null && !agreed.equals(tokens))) {
          return null;
        }
        agreed = tokens;
      }
      // Each string after the last one that escapes here gives one more reading.
      int first = Long.SIZE - Long.numberOfLeadingZeros(escaping);
      for (int string = first; string < scanner.ambiguousStrings; string++) {
        if (readings.size() == MAX_READINGS) {
          return null;
        }
        readings.add(escaping | (1L << string));
      }
    }
    return agreed != null && dialect == Dialect.SQL_SERVER
        ? DoubleQuotes.maskValues(agreed)
        : agreed;
  }

  /** Returns the next token that is not a space, or an empty string at the end. */
  static String tokenAfter(List<String> tokens, int index) {
    int next = index + 1;
    if (next < tokens.size() && tokens.get(next).equals(SPACE)) {
      next++;
    }
    return next < tokens.size() ? tokens.get(next) : "";
  }

  private @Nullable List<String> tokens() {
    List<String> tokens = new ArrayList<>();
    String last = SPACE;
    while (at < sql.length()) {
      String token = next();
      if (token == null) {
        return null;
      }
      if (!token.equals(SPACE) || !last.equals(SPACE)) {
        tokens.add(token);
      }
      last = token;
    }
    return isDoubtful ? null : tokens;
  }

  private @Nullable String next() {
    int start = at;
    char c = sql.charAt(at++);
    if (Character.isWhitespace(c)) {
      return SPACE;
    }
    if (isLineComment(start)) {
      return lineComment(start);
    }
    if (sql.startsWith("/*", start)) {
      return blockComment(start);
    }
    if (Character.isDigit(c) || ((c == '.' || c == '$') && isDigit(at))) {
      return number();
    }
    return switch (c) {
      case '\'' -> text(c);
      case '"' -> doubleQuoted(start);
      case '`' -> name(start, c);
      case '[' -> dialect == Dialect.SQL_SERVER ? name(start, ']') : "[";
      case '$' -> dollarQuote(start);
      case '\\' -> malformed();
      default -> isWordPart(c) ? word(start) : sign(c);
    };
  }

  private static @Nullable String sign(char c) {
    // A typographic quote, for one, may have been meant to open a text.
    return c > ' ' && c < 0x7f ? String.valueOf(c) : null;
  }

  private boolean isLineComment(int start) {
    return sql.startsWith("--", start)
        || (dialect == Dialect.OTHER && sql.startsWith("#", start))
        || ((dialect == Dialect.OTHER || dialect == Dialect.H2) && sql.startsWith("//", start));
  }

  private @Nullable String lineComment(int start) {
    int end = sql.indexOf('\n', start);
    at = end < 0 ? sql.length() : end;
    String comment = sql.substring(start, at).stripTrailing();
    // Where it is not a comment after all, or ends early, it must open nothing that goes on below.
    boolean certain =
        comment.indexOf('\r') < 0 && (dialect != Dialect.OTHER || comment.startsWith("-- "));
    return certain || !opensAnything(comment) ? SPACE : null;
  }

  private @Nullable String blockComment(int start) {
    int end = sql.indexOf("*/", start + 2);
    if (end < 0) {
      return null;
    }
    at = end + 2;
    String inside = sql.substring(start + 2, end + 1);
    // Some databases nest comments, and MySQL runs what is in one that begins with a sign.
    boolean isCode = inside.startsWith("!") || inside.startsWith("M!");
    return inside.contains("/*") || (isCode && opensAnything(inside)) ? null : SPACE;
  }

  private static boolean opensAnything(String text) {
    return text.contains("/*") || text.chars().anyMatch(c -> "'\"`$".indexOf(c) >= 0);
  }

  private String number() {
    while (at < sql.length()) {
      char c = sql.charAt(at);
      boolean exponent =
          (c == '+' || c == '-') && "eE".indexOf(sql.charAt(at - 1)) >= 0 && isDigit(at + 1);
      if (c != '.' && !exponent && (c == '$' || !isWordPart(c))) {
        break;
      }
      at++;
    }
    return VALUE;
  }

  private @Nullable String word(int start) {
    while (at < sql.length() && isWordPart(sql.charAt(at))) {
      at++;
    }
    String word = sql.substring(start, at);
    if (sql.startsWith("'", at) && ORACLE_PREFIX.matcher(word).matches()) {
      return oracleQuote();
    }
    if (sql.startsWith("'", at) && STRING_PREFIX.matcher(word).matches()) {
      return next();
    }
    if (word.contains("$$")) {
      return null;
    }
    isDoubtful |= sql.startsWith("'", at);
    return word.equalsIgnoreCase("true") || word.equalsIgnoreCase("false") ? VALUE : word;
  }

  private @Nullable String oracleQuote() {
    if (at + 1 >= sql.length()) {
      return null;
    }
    char open = sql.charAt(at + 1);
    int pair = "[({<".indexOf(open);
    return through((pair < 0 ? open : "])}>".charAt(pair)) + "'", at + 2);
  }

  private @Nullable String dollarQuote(int start) {
    Matcher tag = DOLLAR_QUOTE.matcher(sql).region(start, sql.length());
    return tag.lookingAt() ? through(tag.group(), tag.end()) : null;
  }

  private @Nullable String through(String close, int from) {
    int end = sql.indexOf(close, from);
    at = end + close.length();
    return end < 0 ? null : endOfText();
  }

  private @Nullable String doubleQuoted(int start) {
    if (dialect == Dialect.STANDARD || dialect == Dialect.H2) {
      return name(start, '"');
    }
    if (text('"') == null) {
      return null;
    }
    // DoubleQuotes decides later whether this is a name.
    return dialect == Dialect.SQL_SERVER && isPlainName(sql.substring(start, at))
        ? sql.substring(start, at)
        : VALUE;
  }

  private @Nullable String text(char quote) {
    int end = endOfQuoted(quote, false);
    if (hasBackslashBefore(end < 0 ? sql.length() : end)) {
      int escapedEnd = endOfQuoted(quote, true);
      if (escapedEnd != end && ((escapingStrings >>> ambiguousStrings++) & 1) == 1) {
        end = escapedEnd;
      }
    }
    if (end < 0) {
      return malformed();
    }
    at = end;
    return endOfText();
  }

  private boolean hasBackslashBefore(int end) {
    for (int i = at; i < end; i++) {
      if (sql.charAt(i) == '\\') {
        return true;
      }
    }
    return false;
  }

  private String endOfText() {
    isDoubtful |= at < sql.length() && isWordPart(sql.charAt(at));
    return VALUE;
  }

  private @Nullable String malformed() {
    isMalformed = true;
    return null;
  }

  private @Nullable String name(int start, char quote) {
    at = endOfQuoted(quote, false);
    return at >= 0 && isPlainName(sql.substring(start, at)) ? sql.substring(start, at) : null;
  }

  private static boolean isPlainName(String name) {
    return name.chars().noneMatch(c -> c == '\'' || c == '\\' || Texts.isUnprintable(c));
  }

  /** Returns the index after the closing quote, or -1. A quote that is doubled does not close. */
  private int endOfQuoted(char quote, boolean backslashEscapes) {
    int index = at;
    while (index < sql.length()) {
      char c = sql.charAt(index++);
      if (c == quote && (index == sql.length() || sql.charAt(index) != quote)) {
        return index;
      }
      if (c == quote || (backslashEscapes && c == '\\')) {
        index++;
      }
    }
    return -1;
  }

  private boolean isDigit(int index) {
    return index < sql.length() && Character.isDigit(sql.charAt(index));
  }

  static boolean isWordPart(char c) {
    return Character.isLetterOrDigit(c) || c == '_' || c == '$';
  }
}
