package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpauth.TokenIssuer;
import dev.plinth.httpauth.TokenVerifier;
import dev.plinth.httpauth.internal.settings.AuthSettings;
import dev.plinth.httpauth.internal.token.Issuers;
import dev.plinth.httpauth.internal.token.JwtSettings;
import dev.plinth.httpauth.internal.token.TrustedIssuers;
import dev.plinth.httpmw.autoconfigure.ConditionalOnSetting.Setting;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/**
 * What verifies and signs tokens, once there is an issuer. With authentication off, they are made
 * only if they are asked for.
 */
@AutoConfiguration(after = FirebaseAutoConfiguration.class)
public final class TokenAutoConfiguration {
  @Bean
  static RunTimeConditions plinthTokenConditions() {
    return new RunTimeConditions(TokenAutoConfiguration.class);
  }

  @Bean
  @ConditionalOnMissingBean(TokenVerifier.class)
  @ConditionalOnSetting(Setting.ISSUER)
  @Lazy
  static Issuers tokenVerifier(
      AuthSettings settings,
      ObjectProvider<Issuers.Trusted> firebase,
      ObjectProvider<SslBundles> bundles) {
    return JwtSettings.verifier(settings, firebase.stream().toList(), bundles);
  }

  @Bean
  @ConditionalOnMissingBean
  @ConditionalOnSetting(Setting.SECRET)
  @Lazy
  static TokenIssuer tokenIssuer(AuthSettings settings) {
    return JwtSettings.signer(settings);
  }

  @Bean
  static TrustedIssuers plinthIssuersSummary(AuthSettings settings, ListableBeanFactory beans) {
    return new TrustedIssuers(settings, beans);
  }
}
