package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpauth.internal.settings.AuthSettings;
import dev.plinth.httpmw.internal.chain.ChainLink;
import dev.plinth.httpmw.internal.cors.CorsFilter;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.httpmw.internal.settings.HttpSettings;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.context.annotation.Bean;

/** CORS, once an origin is allowed. */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
public final class CorsAutoConfiguration {
  @Bean
  @ConditionalOnMissingBean(name = "plinthCorsFilter")
  static ServletContextInitializer plinthCorsFilter(
      HttpSettings http, AuthSettings auth, ProblemWriter problems) {
    if (!http.properties().cors().isOn()) {
      return ChainLink.NONE;
    }
    var cors = http.properties().cors().toConfiguration(auth.properties().tenantHeader());
    return ChainLink.CORS.register(new CorsFilter(cors, problems));
  }
}
