package dev.plinth.httpmw.internal.observe;

import dev.plinth.internal.compat.LibraryNames;
import dev.plinth.internal.settings.Settings;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.core.env.Environment;

/** Takes away the filter of OpenTelemetry's starter, which would trace each request again. */
public record OtherObservers(Environment environment)
    implements BeanDefinitionRegistryPostProcessor {
  @Override
  public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry beans) {
    if (beans.containsBeanDefinition(LibraryNames.OTEL_STARTER_FILTER_BEAN)
        && new Settings(environment).flag("plinth.http.observe.enabled", true)) {
      beans.removeBeanDefinition(LibraryNames.OTEL_STARTER_FILTER_BEAN);
    }
  }
}
