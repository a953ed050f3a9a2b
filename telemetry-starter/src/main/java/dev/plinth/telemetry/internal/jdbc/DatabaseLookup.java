package dev.plinth.telemetry.internal.jdbc;

import dev.plinth.internal.compat.Getters;
import dev.plinth.internal.compat.LibraryType;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Wrapper;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.DirectFieldAccessor;

/**
 * Finds the database that a statement of one data source goes to.
 *
 * <p>A lazy, sharding or read/write-splitting connection may open a server for any call, even for
 * {@code getMetaData} or {@code unwrap}. So only objects of a driver that is known to answer from
 * memory are asked. For all others, the URL comes from the settings of the data source.
 */
final class DatabaseLookup {
  private static final String HIKARI_PACKAGE = "com.zaxxer.hikari.pool";
  private static final Set<String> DRIVER_PACKAGES =
      Set.of(
          "org.postgresql.jdbc",
          "org.h2.jdbc",
          "org.mariadb.jdbc",
          "com.mysql.cj.jdbc",
          "com.microsoft.sqlserver.jdbc",
          "org.sqlite.jdbc4",
          "org.hsqldb.jdbc",
          "org.apache.derby.impl.jdbc");
  private static final int MAX_NESTED_SOURCES = 10;

  private final DataSource source;
  private final Function<String, Database> databaseAtUrl;

  // Threads that race here read the same settings.
  private volatile @Nullable String configuredUrl;

  DatabaseLookup(DataSource source, Function<String, Database> databaseAtUrl) {
    this.source = source;
    this.databaseAtUrl = databaseAtUrl;
  }

  /** Takes a statement, or the connection that has failed to prepare one. */
  Database databaseOf(Wrapper statementOrConnection) {
    String url;
    try {
      url = urlFromDriver(statementOrConnection);
    } catch (SQLException | RuntimeException closed) {
      url = null;
    }
    return databaseAtUrl.apply(url != null ? url : configuredUrl());
  }

  private static @Nullable String urlFromDriver(Wrapper given) throws SQLException {
    Object object = given;
    if (object.getClass().getPackageName().equals(HIKARI_PACKAGE)) {
      // Hikari answers with the object that it wraps, and makes no call on that object.
      object =
          given instanceof Statement
              ? given.unwrap(Statement.class)
              : given.unwrap(Connection.class);
    }
    object = JdbcProxy.targetOf(object);
    if (object instanceof Statement statement && isOfKnownDriver(statement)) {
      object = statement.getConnection();
    }
    return object instanceof Connection connection && isOfKnownDriver(connection)
        ? connection.getMetaData().getURL()
        : null;
  }

  private static boolean isOfKnownDriver(Object object) {
    return DRIVER_PACKAGES.contains(object.getClass().getPackageName());
  }

  private String configuredUrl() {
    String url = configuredUrl;
    if (url == null) {
      try {
        url = urlOf(source, 0);
      } catch (RuntimeException unreadable) {
        url = "";
      }
      configuredUrl = url;
    }
    return url;
  }

  /** Returns an empty string if the URL is not known. */
  private static String urlOf(@Nullable Object source, int depth) {
    if (source == null || depth > MAX_NESTED_SOURCES) {
      return "";
    }
    if (Getters.read(source, "getResolvedDataSources") instanceof Map<?, ?> targets) {
      return sharedKind(targets.values().stream(), depth);
    }
    if (LibraryType.DELEGATING_DATA_SOURCE.isInstance(source)) {
      Object target = Getters.read(source, "getTargetDataSource");
      Object replica = replicaOf(source);
      return replica == null
          ? urlOf(target, depth + 1)
          : sharedKind(Stream.of(target, replica), depth);
    }
    if (Getters.read(source, "getJdbcUrl", "getUrl", "getURL") instanceof String url) {
      return url;
    }
    // Hikari has this property, and may be given the driver's data source in place of a URL.
    return Getters.read(source, "getDataSourceProperties") == null
        ? ""
        : urlOf(Getters.read(source, "getDataSource"), depth + 1);
  }

  /** Which target a statement goes to is not known, so only the kind of database can be told. */
  private static String sharedKind(Stream<?> targets, int depth) {
    List<String> kinds =
        targets.map(target -> JdbcUrls.kindOnly(urlOf(target, depth + 1))).distinct().toList();
    return kinds.size() == 1 ? kinds.get(0) : "";
  }

  /** Returns the read-only source of a {@code LazyConnectionDataSourceProxy}, or null. */
  static @Nullable Object replicaOf(Object source) {
    var fields = new DirectFieldAccessor(source);
    return fields.isReadableProperty("readOnlyDataSource")
        ? fields.getPropertyValue("readOnlyDataSource")
        : null;
  }
}
