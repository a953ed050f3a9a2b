package dev.plinth.httpmw.autoconfigure;

import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.logz.Logz;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.core.env.Environment;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.stereotype.Controller;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.StringUtils;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebSession;

/**
 * Stops a WebFlux application from becoming a servlet one by accident. This starter brings Spring
 * MVC, which Boot prefers, and then none of the application's reactive guards would run.
 */
final class WebFluxAudit implements BeanFactoryPostProcessor {
  private static final Logz log = Logz.of("dev.plinth.httpmw");
  private static final String TYPE = "spring.main.web-application-type";

  /** What only a reactive server uses. By name, since each is optional. */
  private static final List<String> SERVER_BEANS =
      List.of(
          "org.springframework.web.server.WebFilter",
          "org.springframework.web.server.WebHandler",
          "org.springframework.web.server.WebExceptionHandler",
          "org.springframework.http.server.reactive.HttpHandler",
          "org.springframework.http.server.reactive.HttpHandlerDecoratorFactory",
          "org.springframework.web.reactive.HandlerMapping",
          "org.springframework.web.reactive.config.WebFluxConfigurer",
          "org.springframework.web.reactive.function.server.RouterFunction",
          "org.springframework.security.web.server.SecurityWebFilterChain",
          "org.springframework.security.authentication.ReactiveAuthenticationManager",
          "org.springframework.security.core.userdetails.ReactiveUserDetailsService",
          "org.springframework.security.oauth2.jwt.ReactiveJwtDecoder",
          "org.springframework.security.oauth2.server.resource.introspection.ReactiveOpaqueTokenIntrospector");

  /** These define such beans wherever WebClient is, whatever the application serves with. */
  private static final Pattern LIBRARIES =
      Pattern.compile("(org\\.springframework\\.boot|io\\.opentelemetry)\\..*");

  private static final List<Class<?>> SERVER_ARGUMENTS =
      List.of(
          ServerWebExchange.class,
          ServerHttpRequest.class,
          ServerHttpResponse.class,
          WebSession.class);

  private final Environment environment;

  WebFluxAudit(Environment environment) {
    this.environment = environment;
  }

  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    if (StringUtils.hasText(environment.getProperty(TYPE))) {
      return;
    }
    Optional<String> reactive = Stream.concat(serverBeans(beans), controllers(beans)).findFirst();
    if (reactive.isPresent()) {
      throw new InvalidSettingException(
          TYPE,
          "is not set, and the bean '"
              + reactive.get()
              + "' is for WebFlux. Plinth's httpmw starter brings Spring MVC, so the application would run on that, without its WebFilters and reactive routes",
          "Set it to reactive to stay on WebFlux, where Plinth has no filters, or to servlet if such beans are not needed");
    }
    if (ClassUtils.isPresent("reactor.netty.http.server.HttpServer", beans.getBeanClassLoader())) {
      log.warn(
          "WebFlux is on the class path, but the application runs on Spring MVC, which Plinth's httpmw starter brings; set "
              + TYPE
              + " to servlet or reactive to say which is meant");
    }
  }

  private static Stream<String> serverBeans(ConfigurableListableBeanFactory beans) {
    ClassLoader loader = beans.getBeanClassLoader();
    return SERVER_BEANS.stream()
        .filter(type -> ClassUtils.isPresent(type, loader))
        .flatMap(
            type ->
                Stream.of(
                    beans.getBeanNamesForType(
                        ClassUtils.resolveClassName(type, loader), true, false)))
        .filter(name -> !LIBRARIES.matcher(definerOf(name, beans)).matches());
  }

  private static String definerOf(String name, ConfigurableListableBeanFactory beans) {
    Method method =
        beans.containsBeanDefinition(name)
                && beans.getMergedBeanDefinition(name) instanceof RootBeanDefinition definition
            ? definition.getResolvedFactoryMethod()
            : null;
    return method == null ? "" : method.getDeclaringClass().getName();
  }

  private static Stream<String> controllers(ConfigurableListableBeanFactory beans) {
    return Stream.of(beans.getBeanDefinitionNames())
        .filter(name -> isReactiveController(beans.getType(name, false)));
  }

  private static boolean isReactiveController(@Nullable Class<?> type) {
    return type != null
        && AnnotatedElementUtils.hasAnnotation(type, Controller.class)
        && Stream.of(ReflectionUtils.getAllDeclaredMethods(type))
            .filter(method -> AnnotatedElementUtils.hasAnnotation(method, RequestMapping.class))
            .flatMap(method -> Stream.of(method.getParameterTypes()))
            .anyMatch(SERVER_ARGUMENTS::contains);
  }
}
