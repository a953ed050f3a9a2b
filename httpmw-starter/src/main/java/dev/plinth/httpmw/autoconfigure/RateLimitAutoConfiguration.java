package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpmw.internal.ClientAddresses;
import dev.plinth.httpmw.internal.Probes;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.httpmw.internal.chain.ChainLink;
import dev.plinth.httpmw.internal.ratelimit.Limits;
import dev.plinth.httpmw.internal.ratelimit.RateLimiter;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.httpmw.internal.settings.HttpSettings;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/** The rate limit, once there is one. Without one, the lazy beans are never made. */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnMissingBean(name = "plinthRateLimitFilter")
public final class RateLimitAutoConfiguration {
  @Bean
  @Lazy
  static Limits plinthRateStore(HttpSettings http, ApplicationContext context) {
    return new Limits(http.properties().rateLimit(), http.redis(context));
  }

  @Bean
  @Lazy
  static RateLimiter plinthRateLimiter(
      HttpSettings http,
      Limits limits,
      Probes probes,
      ClientAddresses addresses,
      RequestPaths paths,
      ProblemWriter problems) {
    return new RateLimiter(
        limits, http.properties().rateLimit().skipped(paths), probes, addresses, problems);
  }

  /** The one of the two filters that has the general limit. */
  @Bean
  static ServletContextInitializer plinthRateLimitFilter(
      HttpSettings http, ObjectProvider<RateLimiter> limiters) {
    if (!http.properties().rateLimit().isOn()) {
      return ChainLink.NONE;
    }
    RateLimiter limiter = limiters.getObject();
    return limiter.isByCaller()
        ? ChainLink.CALLER_LIMIT.register(limiter.afterAuthentication())
        : ChainLink.RATE_LIMIT.register(limiter.beforeAuthentication());
  }

  @Bean
  static ServletContextInitializer plinthCallerLimitFilter(
      HttpSettings http, ObjectProvider<RateLimiter> limiters) {
    if (!http.properties().rateLimit().isOn()) {
      return ChainLink.NONE;
    }
    RateLimiter limiter = limiters.getObject();
    return limiter.hasAnyByCaller() && !limiter.isByCaller()
        ? ChainLink.CALLER_LIMIT.register(limiter.afterAuthentication())
        : ChainLink.NONE;
  }

  @Bean
  static ServletContextInitializer plinthRefusalLimitFilter(
      HttpSettings http, ObjectProvider<RateLimiter> limiters) {
    return http.properties().rateLimit().isOn() && limiters.getObject().isByCaller()
        ? ChainLink.REFUSAL_LIMIT.register(limiters.getObject().beforeAuthentication())
        : ChainLink.NONE;
  }
}
