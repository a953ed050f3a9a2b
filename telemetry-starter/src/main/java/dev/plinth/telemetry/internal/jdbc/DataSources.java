package dev.plinth.telemetry.internal.jdbc;

import dev.plinth.internal.compat.Getters;
import dev.plinth.internal.compat.LibraryType;
import dev.plinth.internal.conventions.Telemetries;
import io.opentelemetry.api.OpenTelemetry;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.aop.TargetSource;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.aop.support.AopUtils;
import org.springframework.aop.support.DelegatingIntroductionInterceptor;
import org.springframework.beans.factory.BeanFactoryInitializer;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.cglib.proxy.Factory;
import org.springframework.cglib.proxy.MethodInterceptor;
import org.springframework.core.InfrastructureProxy;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Has the statements of each {@link DataSource} bean recorded. The bean's proxy is a subclass, so
 * it can still be injected as the pool that it is, and Spring knows how to look behind it.
 */
public final class DataSources
    implements SmartInstantiationAwareBeanPostProcessor,
        BeanFactoryInitializer<ListableBeanFactory> {
  private static final Logger log = LoggerFactory.getLogger("dev.plinth.telemetry.jdbc");
  private static final int MAX_DATABASES = 100;

  private final Statements statements;
  private final Map<String, Database> databases = new ConcurrentHashMap<>();
  private final ListableBeanFactory beans;

  /** The beans that were wrapped before they were ready, for a circular reference. */
  private final Set<String> early = ConcurrentHashMap.newKeySet();

  public DataSources(int repeatWarning, ListableBeanFactory beans) {
    statements = new Statements(new Repeats(repeatWarning));
    this.beans = beans;
  }

  /** Not from within a statement, where making a bean could close a circle. */
  @Override
  public void initialize(ListableBeanFactory factory) {
    statements.reportTo(Telemetries.find(factory.getBeanProvider(OpenTelemetry.class)));
  }

  @Override
  public Object getEarlyBeanReference(Object bean, String name) {
    return bean instanceof DataSource source && early.add(name) ? watch(source, name) : bean;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    return bean instanceof DataSource source && !early.remove(name) ? watch(source, name) : bean;
  }

  private Object watch(DataSource source, String name) {
    if (source instanceof ScopedObject || isWatched(source)) {
      return source;
    }
    if (Telemetries.agentTracesJdbc()
        || LibraryType.JDBC_TRACERS.beanNames(beans).findAny().isPresent()) {
      log.info(
          "The statements of {} are left to the JDBC instrumentation that the application has",
          name);
      return source;
    }
    try {
      return proxy(source);
    } catch (RuntimeException | LinkageError impossible) {
      if (!routesToWatched(source)) {
        log.warn(
            "The statements of {} are not recorded, because {}. Give the application a DelegatingDataSource in front of it, or set plinth.telemetry.jdbc.enabled to false",
            name,
            impossible.getMessage());
      }
      return source;
    }
  }

  private Object proxy(DataSource source) {
    Class<?> type = ClassUtils.getUserClass(source);
    ProxyFactory proxy = new ProxyFactory(source);
    // No code outside can name such a class, so what it extends is all that there is to keep.
    while (Proxy.isProxyClass(type)
        || type.isHidden()
        || type.isAnonymousClass()
        || Modifier.isPrivate(type.getModifiers())) {
      type = type.getSuperclass();
    }
    if (DataSource.class.isAssignableFrom(type)) {
      requireSubclassable(type);
      proxy.setTargetSource(new SeenAs(source, type));
      proxy.setProxyTargetClass(true);
    }
    var interceptor =
        new DataSourceInterceptor(source, new DatabaseLookup(source, this::databaseAt), statements);
    proxy.addAdvice(interceptor);
    // So that a transaction is found under the pool and under its proxy alike.
    proxy.addAdvice(new DelegatingIntroductionInterceptor((InfrastructureProxy) () -> source));
    Object made = proxy.getProxy(source.getClass().getClassLoader());
    interceptor.copyFieldsTo(made);
    if (made instanceof Factory subclass) {
      unwrapToTheSource(subclass, source);
    }
    return made;
  }

  /**
   * Spring's subclass proxy returns itself wherever its target is returned, after all advice has
   * run. So {@code unwrap} is answered before the call reaches Spring's callback.
   */
  private static void unwrapToTheSource(Factory proxy, DataSource source) {
    if (proxy.getCallback(0) instanceof MethodInterceptor spring) {
      MethodInterceptor unwrapping =
          (self, method, arguments, original) ->
              method.getName().equals("unwrap")
                  ? AopUtils.invokeJoinpointUsingReflection(source, method, arguments)
                  : spring.intercept(self, method, arguments, original);
      proxy.setCallback(0, unwrapping);
    }
  }

  private Database databaseAt(String url) {
    Database database = databases.get(url);
    if (database == null && databases.size() >= MAX_DATABASES) {
      databases.clear();
    }
    return database != null ? database : databases.computeIfAbsent(url, Database::new);
  }

  private record SeenAs(Object getTarget, Class<?> getTargetClass) implements TargetSource {
    @Override
    public boolean isStatic() {
      return true;
    }
  }

  /** The fields of a subclass proxy are at best copies, so the application must not use them. */
  private static void requireSubclassable(Class<?> type) {
    if (Modifier.isFinal(type.getModifiers())) {
      throw new IllegalStateException(type.getName() + " is final");
    }
    ReflectionUtils.doWithMethods(
        type,
        method -> {
          throw new IllegalStateException(method + " is final");
        },
        method ->
            method.getDeclaringClass() != Object.class
                && isExposed(method)
                && Modifier.isFinal(method.getModifiers()));
    ReflectionUtils.doWithFields(
        type,
        field -> {
          throw new IllegalStateException(field + " is not private");
        },
        field -> isExposed(field) && !field.isSynthetic());
  }

  /** Whether the application's code can use it. It is in no package of a pool's. */
  private static boolean isExposed(Member member) {
    int modifiers = member.getModifiers();
    if (Modifier.isStatic(modifiers)
        || Modifier.isPrivate(modifiers)
        || Modifier.isProtected(modifiers)) {
      return false;
    }
    Class<?> parent = member.getDeclaringClass().getSuperclass();
    return Modifier.isPublic(modifiers)
        || (parent != null
            && LibraryType.DATA_SOURCE_BASES.classes().stream()
                .anyMatch(base -> base.isAssignableFrom(parent)));
  }

  /** Whether it is a proxy of this class's, or only hands on to one. */
  private boolean isWatched(@Nullable Object source) {
    if (source instanceof Advised advised
        && Stream.of(advised.getAdvisors())
            .anyMatch(advisor -> advisor.getAdvice() instanceof DataSourceInterceptor)) {
      return true;
    }
    if (source == null || !LibraryType.DELEGATING_DATA_SOURCE.isInstance(source)) {
      return false;
    }
    Object replica = DatabaseLookup.replicaOf(source);
    return isWatched(Getters.read(source, "getTargetDataSource"))
        && (replica == null || isWatched(replica));
  }

  private boolean routesToWatched(DataSource source) {
    return Getters.read(source, "getResolvedDataSources") instanceof Map<?, ?> targets
        && !targets.isEmpty()
        && targets.values().stream().allMatch(this::isWatched);
  }
}
