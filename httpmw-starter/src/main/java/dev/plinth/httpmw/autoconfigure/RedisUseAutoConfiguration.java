package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpmw.autoconfigure.ConditionalOnSetting.Setting;
import dev.plinth.httpmw.internal.redis.FailoverAudit;
import dev.plinth.httpmw.internal.redis.RedisHealth;
import dev.plinth.internal.compat.HealthBridge;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;

/** The health of Plinth's calls to Redis, once a store is there. */
@AutoConfiguration
public final class RedisUseAutoConfiguration {
  @Bean
  static RunTimeConditions plinthRedisConditions() {
    return new RunTimeConditions(RedisUseAutoConfiguration.class);
  }

  @Bean
  @ConditionalOnSetting(Setting.REDIS_STORE)
  static RedisHealth plinthRedisUses() {
    return new RedisHealth();
  }

  @Bean
  @ConditionalOnMissingBean(name = "plinthRedisHealthIndicator")
  @ConditionalOnSetting(Setting.REDIS_STORE)
  static HealthBridge plinthRedisHealthIndicator(ObjectProvider<RedisHealth> uses) {
    return new HealthBridge(() -> uses.getObject().check());
  }

  @Bean
  @ConditionalOnSetting(Setting.REDIS_STORE)
  static FailoverAudit plinthFailoverAudit(ApplicationContext context) {
    return new FailoverAudit(context);
  }
}
