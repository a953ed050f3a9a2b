package dev.plinth.httpauth.internal;

import static dev.plinth.internal.settings.InvalidSettingException.require;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpauth.internal.settings.AuthProperties;
import dev.plinth.httpmw.internal.PathRule;
import dev.plinth.httpmw.internal.redis.RedisSettings;
import dev.plinth.httpmw.internal.redis.RedisSettings.Store;
import dev.plinth.internal.settings.Durations;
import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.internal.settings.Settings;
import dev.plinth.rbac.PermissionCache;
import dev.plinth.rbac.PermissionProvider;
import dev.plinth.rbac.internal.masks.CachingPermissions;
import dev.plinth.rbac.internal.masks.ClaimsPermissions;
import dev.plinth.rbac.internal.masks.GrantedPermissions;
import dev.plinth.rbac.internal.masks.MemoryPermissionCache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.util.StringUtils;

/** Checks the settings of permissions, and makes what they ask for. */
public final class PermissionSettings {
  private static final String CACHE = "plinth.http.auth.permission-cache";

  public static boolean hasCache(Settings settings) {
    return settings.value(CACHE + ".ttl", Duration.class).isPresent()
        || settings.value(CACHE + ".store", Store.class).orElse(null) == Store.REDIS;
  }

  public static PermissionCache cache(AuthProperties settings, Supplier<RedisSettings> redis) {
    if (settings.permissionCache().store() == Store.MEMORY) {
      return new MemoryPermissionCache(System::nanoTime);
    }
    return new RedisPermissionCache(
        redis.get().connect(CACHE + ".store", () -> RedisPermissionCache.use(ttlOf(settings))));
  }

  private static Duration ttlOf(AuthProperties settings) {
    Duration ttl = settings.permissionCache().ttl();
    if (ttl == null) {
      String remedy = "Set it to how long a withdrawn permission may live on, such as 1m";
      throw new InvalidSettingException(
          CACHE + ".ttl", "is not set, though there is a cache", remedy);
    }
    return Durations.within(CACHE + ".ttl", ttl, Duration.ofMillis(1), Duration.ofDays(1));
  }

  public static PermissionProvider cached(
      AuthProperties settings, PermissionProvider provider, PermissionCache cache) {
    Duration ttl = ttlOf(settings);
    require(
        !(provider instanceof ClaimsPermissions),
        CACHE,
        "is set, but permissions come from each token's claims, and a narrow token would inherit a wide one's",
        "Remove it, or add a PermissionProvider bean");
    return new CachingPermissions(provider, cache, ttl);
  }

  public static List<AuthorizeFilter.Rule> rules(AuthProperties settings) {
    List<AuthorizeFilter.Rule> rules = new ArrayList<>();
    for (AuthProperties.Rule rule : settings.rules()) {
      String property = "plinth.http.auth.rules[" + rules.size() + "]";
      List<Guard> guards = guardsOf(rule, property);
      if (rule.path() == null || guards.isEmpty()) {
        throw incomplete(property);
      }
      rules.add(new AuthorizeFilter.Rule(PathRule.parse(property + ".path", rule.path()), guards));
    }
    return rules;
  }

  private static List<Guard> guardsOf(AuthProperties.Rule rule, String property) {
    List<Guard> guards = new ArrayList<>();
    if (!rule.roles().isEmpty()) {
      guards.add(new Guard.AnyRole(names(property + ".roles", rule.roles())));
    }
    if (!rule.scopes().isEmpty()) {
      guards.add(new Guard.AllScopes(names(property + ".scopes", rule.scopes())));
    }
    if (rule.resource() != null || rule.bit() != null) {
      var permission =
          new Guard.Permission(
              requireNonNullElse(rule.resource(), ""), requireNonNullElse(rule.bit(), -1));
      if (!permission.isValid()) {
        throw incomplete(property);
      }
      guards.add(permission);
    }
    return guards;
  }

  private static List<String> names(String property, List<String> names) {
    require(
        names.stream().allMatch(StringUtils::hasText), property, "has a blank item", "Remove it");
    return List.copyOf(names);
  }

  private static InvalidSettingException incomplete(String rule) {
    return new InvalidSettingException(
        rule,
        "is not complete",
        "Give it a path, and roles, scopes, or a resource and a bit from 0 to 62");
  }

  /**
   * The provider, with what the grants add. They are outside any cache, as they go by the token.
   */
  public static PermissionProvider withGrants(
      AuthProperties settings, PermissionProvider provider) {
    List<GrantedPermissions.Grant> grants = new ArrayList<>();
    for (AuthProperties.Grant grant : settings.grants()) {
      String resource = requireNonNullElse(grant.resource(), "");
      require(
          (grant.role() == null) != (grant.scope() == null)
              && !grant.bits().isEmpty()
              && grant.bits().stream()
                  .allMatch(bit -> bit != null && new Guard.Permission(resource, bit).isValid()),
          "plinth.http.auth.grants[" + grants.size() + "]",
          "is not complete",
          "Give it either a role or a scope, a resource, and bits from 0 to 62");
      long mask = grant.bits().stream().mapToLong(bit -> 1L << bit).reduce(0, (a, b) -> a | b);
      grants.add(new GrantedPermissions.Grant(grant.role(), grant.scope(), resource, mask));
    }
    return grants.isEmpty() ? provider : new GrantedPermissions(provider, grants);
  }
}
