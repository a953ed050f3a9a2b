package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpmw.internal.ChainFilter;
import dev.plinth.httpmw.internal.chain.ChainLink;
import dev.plinth.httpmw.internal.recover.MvcRecovery;
import dev.plinth.httpmw.internal.recover.ProblemDetailIds;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.httpmw.internal.recover.RecoverFilter;
import dev.plinth.httpmw.internal.recover.Recovery;
import dev.plinth.httpmw.internal.settings.HttpSettings;
import dev.plinth.internal.compat.LibraryNames;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.context.annotation.Bean;

/** Problem JSON for errors. */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnMissingBean(name = "plinthRecoverFilter")
public final class RecoverAutoConfiguration {

  @Bean
  static ServletContextInitializer plinthRecoverFilter(
      HttpSettings http, ProblemWriter problems, BeanFactory beans) {
    if (!http.properties().recover().enabled()) {
      return ChainLink.NONE;
    }
    boolean hasSpringSecurity = beans.containsBean(LibraryNames.SECURITY_FILTER_BEAN);
    return ChainLink.RECOVER.register(new RecoverFilter(new Recovery(problems), hasSpringSecurity));
  }

  @Bean
  static MvcRecovery plinthMvcRecovery(HttpSettings http, ProblemWriter problems) {
    return new MvcRecovery(new Recovery(problems), http.properties().recover().enabled());
  }

  /** With recovery switched off, a refused caller must still get 401 or 403. */
  @Bean
  static ServletContextInitializer plinthRefusalFilter(HttpSettings http, ProblemWriter problems) {
    return http.properties().recover().enabled()
        ? ChainLink.NONE
        : ChainLink.REFUSAL.register((ChainFilter) new Recovery(problems)::answerRefusals);
  }

  @Bean
  @ConditionalOnBooleanProperty("spring.mvc.problemdetails.enabled")
  static ProblemDetailIds plinthProblemDetailIds(HttpSettings http) {
    return new ProblemDetailIds(http.properties().recover().enabled());
  }
}
