package dev.plinth.httpauth.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.RegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.web.servlet.function.HandlerFunction;
import org.springframework.web.servlet.function.ServerRequest;
import org.springframework.web.servlet.handler.AbstractUrlHandlerMapping;

/**
 * The type of something that handles requests, and need not be a bean to do so.
 *
 * @param intercepted whether MVC shows it to the interceptor, which enforces what is on its type
 */
public record LooseHandler(Class<?> type, boolean intercepted) {

  /** All that can be found: in router functions, URL mappings and the container's registrations. */
  public static List<LooseHandler> findAll(ListableBeanFactory beans) {
    List<LooseHandler> found = new ArrayList<>();
    Set<String> hosts = new HashSet<>();
    for (Object part :
        new FunctionalRoutes(beans).handlers.stream().flatMap(Lambdas::withCaptures).toList()) {
      Class<?> type = part.getClass();
      if (!Lambdas.isOne(type)) {
        found.add(of(part, part instanceof HandlerFunction));
      } else if (hosts.add(Lambdas.hostOf(type))) {
        Lambdas.targetsIn(Lambdas.hostOf(type), type.getClassLoader(), ServerRequest.class)
            .forEach(target -> found.add(new LooseHandler(target, false)));
      }
    }
    for (AbstractUrlHandlerMapping mapping :
        beans.getBeanProvider(AbstractUrlHandlerMapping.class)) {
      mapping.getHandlerMap().values().forEach(handler -> found.add(of(handler, true)));
    }
    for (RegistrationBean registration : beans.getBeanProvider(RegistrationBean.class)) {
      if (registration instanceof ServletRegistrationBean<?> servlet
          && servlet.getServlet() != null) {
        found.add(of(servlet.getServlet(), false));
      } else if (registration instanceof FilterRegistrationBean<?> filter
          && filter.getFilter() != null) {
        found.add(of(filter.getFilter(), false));
      }
    }
    return found;
  }

  private static LooseHandler of(Object handler, boolean intercepted) {
    return new LooseHandler(AopProxyUtils.ultimateTargetClass(handler), intercepted);
  }
}
