package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpauth.internal.PermissionAudit;
import dev.plinth.httpauth.internal.PermissionSettings;
import dev.plinth.httpauth.internal.settings.AuthSettings;
import dev.plinth.httpmw.autoconfigure.ConditionalOnSetting.Setting;
import dev.plinth.httpmw.internal.settings.HttpSettings;
import dev.plinth.rbac.PermissionCache;
import dev.plinth.rbac.PermissionProvider;
import dev.plinth.rbac.Permissions;
import dev.plinth.rbac.internal.masks.ClaimsPermissions;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;

/** Where permissions come from, for checks in code and on requests. */
@AutoConfiguration
public final class PermissionsAutoConfiguration {
  @Bean
  static RunTimeConditions plinthPermissionConditions() {
    return new RunTimeConditions(PermissionsAutoConfiguration.class);
  }

  @Bean
  @ConditionalOnMissingBean
  static PermissionProvider permissionProvider(AuthSettings settings) {
    return new ClaimsPermissions(settings.properties().permissionsClaim());
  }

  @Bean
  @ConditionalOnMissingBean
  @ConditionalOnSetting(Setting.PERMISSION_CACHE)
  static PermissionCache permissionCache(AuthSettings settings, ApplicationContext context) {
    return PermissionSettings.cache(
        settings.properties(), () -> context.getBean(HttpSettings.class).redis(context));
  }

  @Bean
  @ConditionalOnMissingBean
  static Permissions permissions(
      AuthSettings settings, PermissionProvider provider, ObjectProvider<PermissionCache> caches) {
    PermissionCache cache = caches.getIfAvailable();
    PermissionProvider source =
        cache == null
            ? provider
            : PermissionSettings.cached(settings.properties(), provider, cache);
    return new Permissions(PermissionSettings.withGrants(settings.properties(), source));
  }

  @Bean
  static PermissionAudit plinthPermissionAudit(
      ConfigurableApplicationContext context, AuthSettings settings) {
    return new PermissionAudit(context, settings);
  }
}
