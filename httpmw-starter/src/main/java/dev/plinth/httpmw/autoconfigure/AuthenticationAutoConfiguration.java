package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpauth.TokenVerifier;
import dev.plinth.httpauth.internal.AuthenticateFilter;
import dev.plinth.httpauth.internal.settings.AuthSettings;
import dev.plinth.httpauth.internal.token.Issuers;
import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.httpmw.internal.chain.ChainLink;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;

/** The filter that verifies tokens and keeps anonymous callers out. */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
public final class AuthenticationAutoConfiguration {

  @Bean
  @ConditionalOnMissingBean(name = "plinthAuthenticateFilter")
  static ServletContextInitializer plinthAuthenticateFilter(
      AuthSettings settings,
      Environment environment,
      ObjectProvider<TokenVerifier> verifiers,
      RequestPaths paths,
      ProblemWriter problems) {
    TokenVerifier verifier = settings.isOff() ? null : verifiers.getIfAvailable();

    if (!settings.requiresCaller(verifier != null)) {
      return ChainLink.NONE;
    }
    String older = environment.getProperty("server.error.path", "/error");
    String errorPath = environment.getProperty("spring.web.error.path", older);
    // A variable that may be there for messaging must not shut out Spring Security's callers.
    boolean onlyByVariable = verifier instanceof Issuers && !settings.mentionsIssuer();
    Exemptions open = settings.publicPaths(paths);

    return ChainLink.AUTHENTICATE.register(
        new AuthenticateFilter(
            verifier,
            !onlyByVariable,
            !settings.properties().gatewayChecksTokenBinding(),
            settings.maxTokenLength(),
            open,
            errorPath,
            problems));
  }
}
