package dev.plinth.telemetry.internal.jdbc;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** Puts a {@link StatementProxy} in front of each statement that a connection makes. */
final class ConnectionProxy extends JdbcProxy {
  private final Connection connection;
  private final DatabaseLookup databases;
  private final Statements statements;

  ConnectionProxy(Connection connection, DatabaseLookup databases, Statements statements) {
    super(connection);
    this.connection = connection;
    this.databases = databases;
    this.statements = statements;
  }

  @Override
  @Nullable Object intercept(Object proxy, Method method, Object[] arguments) throws Throwable {
    return switch (method.getName()) {
      case "createStatement", "prepareStatement", "prepareCall" ->
          newStatement(proxy, method, arguments);
      default -> proceed(method, arguments);
    };
  }

  private @Nullable Object newStatement(Object proxy, Method method, Object[] arguments)
      throws Throwable {
    String sql = sqlIn(arguments);
    Object made =
        sql == null
            ? proceed(method, arguments)
            : statements.prepare(
                sql, () -> databases.databaseOf(connection), () -> proceed(method, arguments));
    return made instanceof Statement statement && method.getReturnType().isInterface()
        ? new StatementProxy(statement, sql, proxy, databases.databaseOf(statement), statements)
            .newProxy()
        : made;
  }
}
