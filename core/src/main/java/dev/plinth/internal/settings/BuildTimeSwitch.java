package dev.plinth.internal.settings;

import org.springframework.aot.AotDetector;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionBuilder;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.context.aot.AbstractAotProcessor;
import org.springframework.core.SpringProperties;
import org.springframework.core.env.Environment;

/**
 * The value that a feature's switch had when Spring AOT chose the application's beans. It stops the
 * start-up if the switch has the other value at run time, because that value would have no effect.
 *
 * <p>It is a post-processor so that it reads the switch when a condition would: before libraries
 * add property sources, and before any bean of the feature exists.
 */
final class BuildTimeSwitch implements BeanDefinitionRegistryPostProcessor {
  private final String property;
  private final boolean byDefault;
  private final boolean atBuildTime;

  BuildTimeSwitch(String property, boolean byDefault, boolean atBuildTime) {
    this.property = property;
    this.byDefault = byDefault;
    this.atBuildTime = atBuildTime;
  }

  /** Saves the value as a bean definition during an AOT build, and does nothing at other times. */
  static void save(
      BeanDefinitionRegistry registry, String property, boolean byDefault, boolean value) {
    if (!SpringProperties.getFlag(AbstractAotProcessor.AOT_PROCESSING)) {
      return;
    }
    String name = "plinthBuildTimeSwitch-" + property.replace('.', '-');
    // Spring evaluates a condition more than once, and the last result counts.
    if (registry.containsBeanDefinition(name)) {
      registry.removeBeanDefinition(name);
    }
    registry.registerBeanDefinition(
        name,
        BeanDefinitionBuilder.rootBeanDefinition(BuildTimeSwitch.class)
            .addConstructorArgValue(property)
            .addConstructorArgValue(byDefault)
            .addConstructorArgValue(value)
            .getBeanDefinition());
  }

  @Override
  public void postProcessBeanDefinitionRegistry(BeanDefinitionRegistry registry) {
    if (!AotDetector.useGeneratedArtifacts()
        || !(registry instanceof ConfigurableListableBeanFactory beans)) {
      return;
    }
    boolean atRunTime = new Settings(beans.getBean(Environment.class)).flag(property, byDefault);
    InvalidSettingException.require(
        atRunTime == atBuildTime,
        property,
        "is "
            + atRunTime
            + ", but it was "
            + atBuildTime
            + " when Spring AOT processed this application, and AOT fixes this switch at build time",
        "Build again with it set to " + atRunTime + ", or set it to " + atBuildTime + " now");
  }
}
