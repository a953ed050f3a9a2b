package dev.plinth.httpmw.autoconfigure;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import org.springframework.aot.AotDetector;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;

/**
 * Evaluates each {@link ConditionalOnSetting} of one auto-configuration again when an AOT-processed
 * application starts, and adds or removes the bean. Without this, the settings of the build would
 * decide whether tokens are verified.
 */
record RunTimeConditions(Class<?> configuration) implements BeanDefinitionRegistryPostProcessor {
  @Override
  public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
    if (!AotDetector.useGeneratedArtifacts()) {
      return;
    }
    var beans = (DefaultListableBeanFactory) registry;
    Environment environment = beans.getBean(Environment.class);
    for (Method method : configuration.getDeclaredMethods()) {
      ConditionalOnSetting condition = method.getAnnotation(ConditionalOnSetting.class);
      if (condition == null) {
        continue;
      }
      boolean isWanted = condition.value().isSetIn(environment);
      boolean isDefined = isDefinedBy(method, beans);
      if (isDefined && !isWanted) {
        beans.removeBeanDefinition(method.getName());
      } else if (!isDefined && isWanted && !isReplaced(method, beans)) {
        beans.registerBeanDefinition(method.getName(), definitionOf(method));
      }
    }
  }

  /** A bean of the application's own can have the same name, and must not be removed. */
  private static boolean isDefinedBy(Method method, DefaultListableBeanFactory beans) {
    return beans.containsBeanDefinition(method.getName())
        && beans.getBeanDefinition(method.getName()) instanceof RootBeanDefinition definition
        && method.equals(definition.getResolvedFactoryMethod());
  }

  /** Supports {@link ConditionalOnMissingBean} with one name, one type or neither. */
  private static boolean isReplaced(Method method, DefaultListableBeanFactory beans) {
    ConditionalOnMissingBean missing = method.getAnnotation(ConditionalOnMissingBean.class);
    if (missing == null) {
      return false;
    }
    if (missing.name().length > 0) {
      return beans.containsBean(missing.name()[0]);
    }
    Class<?> type = missing.value().length > 0 ? missing.value()[0] : method.getReturnType();
    return beans.getBeanNamesForType(type, true, false).length > 0;
  }

  private static RootBeanDefinition definitionOf(Method method) {
    var definition = new RootBeanDefinition(method.getDeclaringClass());
    definition.setUniqueFactoryMethodName(method.getName());
    definition.setResolvedFactoryMethod(method);
    definition.setAutowireMode(AbstractBeanDefinition.AUTOWIRE_CONSTRUCTOR);
    definition.setDestroyMethodName(
        requireNonNull(method.getAnnotation(Bean.class)).destroyMethod());
    definition.setLazyInit(method.isAnnotationPresent(Lazy.class));
    return definition;
  }
}
