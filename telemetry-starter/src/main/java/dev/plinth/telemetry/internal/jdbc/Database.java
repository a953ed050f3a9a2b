package dev.plinth.telemetry.internal.jdbc;

import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** One database, and the statements lately sent to it. Safe for any number of threads. */
final class Database {
  static final int MAX_STATEMENTS = 1_000;
  private static final int MAX_CHARACTERS = 1_000_000;
  private static final AttributeKey<String> SUMMARY = stringKey("db.query.summary");
  private static final AttributeKey<String> TEXT = stringKey("db.query.text");

  /** A statement as telemetry shows it. A span has the text too, and a measurement does not. */
  record Described(Query query, String name, Attributes ofSpan, Attributes ofMeasurement) {}

  private final Attributes attributes;
  final String system;
  private final Map<String, Described> known = new ConcurrentHashMap<>();
  private final AtomicInteger characters = new AtomicInteger();

  Database(String url) {
    attributes = JdbcUrls.describe(url);
    system = requireNonNull(attributes.get(JdbcUrls.SYSTEM));
  }

  Described describe(String sql) {
    Described found = known.get(sql);
    if (found == null) {
      found = describe(Query.read(sql, Dialect.of(system)));
      remember(sql, found);
    }
    return found;
  }

  Described describe(Query query) {
    String summary = query.summary();
    Attributes measured =
        summary.isEmpty() ? attributes : attributes.toBuilder().put(SUMMARY, summary).build();
    Attributes all =
        query.text() == null ? measured : measured.toBuilder().put(TEXT, query.text()).build();
    return new Described(query, summary.isEmpty() ? system : summary, all, measured);
  }

  /** Starts anew when full, so that statements with literals in them cannot shut out the rest. */
  private void remember(String sql, Described described) {
    if (sql.length() <= MAX_CHARACTERS / 10) {
      if (characters.addAndGet(sql.length()) > MAX_CHARACTERS || known.size() >= MAX_STATEMENTS) {
        known.clear();
        characters.set(sql.length());
      }
      known.put(sql, described);
    }
  }

  int remembered() {
    return known.size();
  }

  /** By the conventions, some databases are known by their own numbers and the rest by SQLSTATE. */
  @Nullable String statusOf(SQLException failure) {
    int code = failure.getErrorCode();
    String state = failure.getSQLState();
    return switch (code == 0 ? "" : system) {
      case "mysql", "mariadb", "microsoft.sql_server" -> Integer.toString(code);
      case "oracle.db" -> String.format(Locale.ROOT, "ORA-%05d", code);
      default -> state != null && state.matches("\\w{5}") ? state : null;
    };
  }
}
