package dev.plinth.explain;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.springframework.aop.support.AopUtils;
import org.springframework.jdbc.datasource.AbstractDataSource;

/**
 * Stands for a source that splits reads from writes inside its connections. Such a source opens the
 * writer for any call that it does not know to be a read, so this one notes every call.
 */
class SplittingDataSource extends AbstractDataSource {
  private final List<String> calls = new CopyOnWriteArrayList<>();
  private final DataSource reader;

  SplittingDataSource(DataSource reader) {
    this.reader = reader;
  }

  /** Returns the names of the methods that were called on its connections and statements. */
  public List<String> calls() {
    return calls;
  }

  @Override
  public Connection getConnection() throws SQLException {
    return noting(Connection.class, reader.getConnection());
  }

  @Override
  public Connection getConnection(String user, String password) throws SQLException {
    return getConnection();
  }

  private <T> T noting(Class<T> type, T target) {
    return type.cast(
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> call(target, method, arguments)));
  }

  private Object call(Object target, Method method, Object[] arguments) throws Throwable {
    calls.add(method.getName());
    Object result = AopUtils.invokeJoinpointUsingReflection(target, method, arguments);
    if (result instanceof Connection connection) {
      return noting(Connection.class, connection);
    }
    return result instanceof PreparedStatement statement
        ? noting(PreparedStatement.class, statement)
        : result;
  }
}
