package dev.plinth.telemetry.internal.jdbc;

import java.lang.reflect.Method;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Has each execution of one statement recorded. It never reads a parameter. Like the statement
 * itself, it is for one thread at a time.
 */
final class StatementProxy extends JdbcProxy {
  private final @Nullable String preparedSql;
  private final Object connectionProxy;
  private final Database database;
  private final Statements statements;

  /** The SQL of the batch. The driver holds the same strings for as long. */
  private List<String> batch = new ArrayList<>();

  private int batchSize;

  StatementProxy(
      Statement statement,
      @Nullable String preparedSql,
      Object connectionProxy,
      Database database,
      Statements statements) {
    super(statement);
    this.preparedSql = preparedSql;
    this.connectionProxy = connectionProxy;
    this.database = database;
    this.statements = statements;
  }

  @Override
  @Nullable Object intercept(Object proxy, Method method, Object[] arguments) throws Throwable {
    return switch (method.getName()) {
      case "execute", "executeQuery", "executeUpdate", "executeLargeUpdate" ->
          execute(method, arguments);
      case "executeBatch", "executeLargeBatch" -> executeBatch(method, arguments);
      case "addBatch" -> addBatch(method, arguments);
      case "clearBatch" -> {
        clearBatch();
        yield proceed(method, arguments);
      }
      case "getConnection" -> {
        Object connection = proceed(method, arguments);
        yield method.getReturnType().isInstance(connectionProxy) ? connectionProxy : connection;
      }
      default -> proceed(method, arguments);
    };
  }

  private @Nullable Object execute(Method method, Object[] arguments) throws Throwable {
    String sql = sqlOf(arguments);
    return sql == null
        ? proceed(method, arguments)
        : statements.execute(List.of(sql), 1, database, () -> proceed(method, arguments));
  }

  private @Nullable Object addBatch(Method method, Object[] arguments) throws Throwable {
    Object result = proceed(method, arguments);
    String sql = sqlOf(arguments);
    if (sql != null) {
      batchSize++;
      // A prepared statement has the same SQL for every row.
      if (batch.isEmpty() || !sql.equals(batch.get(batch.size() - 1))) {
        batch.add(sql);
      }
    }
    return result;
  }

  private @Nullable Object executeBatch(Method method, Object[] arguments) throws Throwable {
    List<String> sql = batch;
    int size = batchSize;
    clearBatch();
    return size == 0
        ? proceed(method, arguments)
        : statements.execute(sql, size, database, () -> proceed(method, arguments));
  }

  private void clearBatch() {
    batch = new ArrayList<>();
    batchSize = 0;
  }

  private @Nullable String sqlOf(Object[] arguments) {
    return arguments.length == 0 ? preparedSql : sqlIn(arguments);
  }
}
