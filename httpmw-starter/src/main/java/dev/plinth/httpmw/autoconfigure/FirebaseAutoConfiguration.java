package dev.plinth.httpmw.autoconfigure;

import com.google.firebase.FirebaseApp;
import com.google.firebase.auth.FirebaseAuth;
import dev.plinth.httpauth.internal.settings.AuthSettings;
import dev.plinth.httpauth.internal.token.FirebaseHealth;
import dev.plinth.httpauth.internal.token.FirebaseSettings;
import dev.plinth.httpauth.internal.token.Issuers;
import dev.plinth.httpmw.autoconfigure.ConditionalOnSetting.Setting;
import dev.plinth.internal.compat.HealthBridge;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.Environment;

/** Firebase as an issuer of tokens, once there is a project. */
@AutoConfiguration
@ConditionalOnClass(FirebaseApp.class)
public final class FirebaseAutoConfiguration {
  @Bean
  static RunTimeConditions plinthFirebaseConditions() {
    return new RunTimeConditions(FirebaseAutoConfiguration.class);
  }

  @Bean(destroyMethod = "delete")
  @ConditionalOnMissingBean
  @ConditionalOnSetting(Setting.FIREBASE)
  static FirebaseApp firebaseApp(AuthSettings settings, Environment environment) {
    return FirebaseSettings.of(settings, environment).newApp();
  }

  @Bean
  @ConditionalOnSetting(Setting.FIREBASE)
  static Issuers.Trusted plinthFirebaseIssuer(
      AuthSettings settings, Environment environment, FirebaseApp app) {
    return FirebaseSettings.of(settings, environment).issuer(app);
  }

  @Bean
  @ConditionalOnMissingBean(name = "firebaseHealthIndicator")
  @ConditionalOnSetting(Setting.FIREBASE)
  static HealthBridge firebaseHealthIndicator(ObjectProvider<FirebaseApp> app) {
    var health =
        new FirebaseHealth(() -> FirebaseAuth.getInstance(app.getObject()), System::nanoTime);
    return new HealthBridge(health::report);
  }
}
