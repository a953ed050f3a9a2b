package dev.plinth.telemetry.internal.jdbc;

import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ClassUtils;

/**
 * The base of the proxies for connections and statements. A proxy has all the interfaces of its
 * target, so that a cast to an interface of the driver still works.
 */
abstract class JdbcProxy implements InvocationHandler {
  private static final Object[] NO_ARGUMENTS = {};
  private static final ClassValue<Class<?>[]> INTERFACES =
      new ClassValue<>() {
        @Override
        protected Class<?>[] computeValue(Class<?> type) {
          return ClassUtils.getAllInterfacesForClassAsSet(type).stream()
              .flatMap(JdbcProxy::reachable)
              .distinct()
              .toArray(Class<?>[]::new);
        }
      };

  private final Object target;

  JdbcProxy(Object target) {
    this.target = target;
  }

  /** Returns the object behind one of these proxies, and any other object as it is. */
  static Object targetOf(Object object) {
    JdbcProxy handler = handlerOf(object);
    return handler == null ? object : handler.target;
  }

  static @Nullable JdbcProxy handlerOf(Object object) {
    return Proxy.isProxyClass(object.getClass())
            && Proxy.getInvocationHandler(object) instanceof JdbcProxy handler
        ? handler
        : null;
  }

  private static Stream<Class<?>> reachable(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
            && !type.isSealed()
            && type.getModule().isExported(type.getPackageName())
        ? Stream.of(type)
        : Stream.of(type.getInterfaces()).flatMap(JdbcProxy::reachable);
  }

  /** Returns the proxy, or the target itself if the JDK cannot make a proxy for it. */
  final Object newProxy() {
    Class<?> type = target.getClass();
    try {
      return Proxy.newProxyInstance(type.getClassLoader(), INTERFACES.get(type), this);
    } catch (IllegalArgumentException impossible) {
      Statements.logNotRecorded(impossible);
      return target;
    }
  }

  @Override
  public final @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] given)
      throws Throwable {
    Object[] arguments = requireNonNullElse(given, NO_ARGUMENTS);
    if (method.getName().equals("equals") && arguments.length == 1) {
      return arguments[0] == proxy
          || (arguments[0] != null && target.equals(targetOf(arguments[0])));
    }
    return intercept(proxy, method, arguments);
  }

  abstract @Nullable Object intercept(Object proxy, Method method, Object[] arguments)
      throws Throwable;

  /** Makes the application's call on the target. */
  final @Nullable Object proceed(Method method, Object[] arguments) throws Throwable {
    return AopUtils.invokeJoinpointUsingReflection(target, method, arguments);
  }

  /** Returns the SQL of a call that takes SQL as its first argument, or null if it has none. */
  static @Nullable String sqlIn(Object[] arguments) {
    return arguments.length > 0 && arguments[0] instanceof String sql ? sql : null;
  }
}
