package dev.plinth.telemetry.internal.jdbc;

import java.lang.reflect.Modifier;
import java.sql.Connection;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Puts a {@link ConnectionProxy} in front of each connection that one data source gives out. */
final class DataSourceInterceptor implements MethodInterceptor {
  private final DataSource source;
  private final DatabaseLookup databases;
  private final Statements statements;
  private volatile boolean hasConnected;

  DataSourceInterceptor(DataSource source, DatabaseLookup databases, Statements statements) {
    this.source = source;
    this.databases = databases;
    this.statements = statements;
  }

  @Override
  public @Nullable Object invoke(MethodInvocation call) throws Throwable {
    // A pool knows only its own connection, as when it is asked to evict one.
    @Nullable Object[] arguments = call.getArguments();
    for (int i = 0; i < arguments.length; i++) {
      if (arguments[i] instanceof Connection connection) {
        arguments[i] = JdbcProxy.targetOf(connection);
      }
    }
    Object result = call.proceed();
    if (!(result instanceof Connection connection)
        || call.getMethod().getReturnType() != Connection.class) {
      return result;
    }
    if (!hasConnected && call instanceof ProxyMethodInvocation proxied) {
      // Most pools start with their first connection.
      copyFieldsTo(proxied.getProxy());
      hasConnected = true;
    }
    // A routing source hands on the connection of the pool behind it, which has its proxy already.
    return JdbcProxy.handlerOf(connection) != null
        ? connection
        : new ConnectionProxy(connection, databases, statements).newProxy();
  }

  /**
   * Fills the fields that a subclass proxy inherits, which are otherwise empty. Libraries read them
   * by reflection: Boot takes {@code jdbc.connections.active} from Hikari's field {@code pool}.
   */
  void copyFieldsTo(Object proxy) {
    if (!AopUtils.isCglibProxy(proxy)) {
      return;
    }
    ReflectionUtils.doWithFields(
        ClassUtils.getUserClass(source),
        field -> field.set(proxy, field.get(source)),
        field ->
            (field.getModifiers() & (Modifier.STATIC | Modifier.FINAL)) == 0
                && field.getDeclaringClass().isInstance(proxy)
                && field.trySetAccessible());
  }
}
