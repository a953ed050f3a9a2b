package dev.plinth.httpauth.internal.settings;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.redis.RedisSettings;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * Authentication and permissions. A blank or unknown key here stops the start-up.
 *
 * @param enabled true to require authentication with no token settings, when a filter of the
 *     application's does it; false to let everyone in; unless set, on when there is a way to verify
 *     tokens
 * @param jwt the issuer of bearer tokens
 * @param issuers more issuers, by a name of your choosing
 * @param firebase Firebase as an issuer
 * @param tokenCache the memory of tokens that have been verified
 * @param maxTokenSize the largest bearer token; unless set, as large as the server's own limit on
 *     headers
 * @param gatewayChecksTokenBinding whether a token with a cnf claim is accepted with no proof,
 *     because a gateway has checked its certificate or its DPoP proof
 * @param publicPaths paths that need no token, each with or without a method, as in GET /docs/**
 * @param claims the claims that an identity is made from
 * @param tenantHeader the header with which a caller chooses among its tenants
 * @param trustTenantHeader whether the tenant header is believed for any tenant, because a gateway
 *     sets it
 * @param permissionsClaim the claim that maps each resource to a mask of permission bits, or lists
 *     more scopes
 * @param permissionCache the memory of what the application's own PermissionProvider said
 * @param rules the roles, scopes and permissions that paths need
 * @param grants the permissions that a role or a scope stands for
 */
@ConfigurationProperties(AuthProperties.PREFIX)
public record AuthProperties(
    @Nullable Boolean enabled,
    @Nullable Jwt jwt,
    @DefaultValue Map<String, Jwt> issuers,
    @Nullable Firebase firebase,
    @DefaultValue TokenCache tokenCache,
    @Nullable DataSize maxTokenSize,
    @DefaultValue("false") boolean gatewayChecksTokenBinding,
    @DefaultValue List<String> publicPaths,
    @DefaultValue ClaimNames claims,
    @Nullable String tenantHeader,
    @DefaultValue("false") boolean trustTenantHeader,
    @DefaultValue("permissions") String permissionsClaim,
    @DefaultValue MaskCache permissionCache,
    @DefaultValue List<Rule> rules,
    @DefaultValue List<Grant> grants) {
  public static final String PREFIX = "plinth.http.auth";

  /**
   * An issuer of tokens. It has one source of keys; with none, they are found by OIDC discovery.
   *
   * @param secret the shared secret of HS256 tokens, at least 32 bytes
   * @param publicKey the location of a PEM public key or certificate, or the PEM text itself
   * @param jwksUri the URL of a key set
   * @param issuer what a token's iss claim must be
   * @param audience what a token's aud claim must hold one of
   * @param allowAnyAudience whether a remote key set may be used with no audience, which admits
   *     tokens meant for other services
   * @param algorithms the only signature algorithms to accept; unless set, those that the keys are
   *     for
   * @param clockSkew how far the issuer's clock may be off when exp and nbf are checked
   * @param claims the claims that an identity is made from, where they differ for this issuer
   * @param requiredClaims claims that a token must have, each with the values that it may have
   * @param types the only typ headers to accept; unless set, JWT, at+jwt or none
   * @param issuerAliases other spellings of the issuer that its tokens have
   * @param sslBundle the SSL bundle to fetch the keys with; the JVM's trust unless set
   */
  public record Jwt(
      @Nullable String secret,
      @Nullable String publicKey,
      @Nullable String jwksUri,
      @Nullable String issuer,
      @DefaultValue List<String> audience,
      @DefaultValue("false") boolean allowAnyAudience,
      @DefaultValue List<String> algorithms,
      @DefaultValue("30s") Duration clockSkew,
      @Nullable OwnClaimNames claims,
      @DefaultValue Map<String, List<String>> requiredClaims,
      @DefaultValue List<String> types,
      @DefaultValue List<String> issuerAliases,
      @Nullable String sslBundle) {
    @Override
    public String toString() {
      return "Jwt[issuer=" + issuer + "]";
    }
  }

  /**
   * Firebase as an issuer.
   *
   * @param enabled whether Firebase is an issuer; false also ignores FIREBASE_PROJECT_ID
   * @param projectId the project whose ID tokens are accepted; also FIREBASE_PROJECT_ID
   * @param credentials the location of a service account's JSON; unless set, Google's default
   *     credentials
   * @param checkRevoked whether Firebase is asked, on each request, if the token has been revoked
   * @param allowEmulator whether the Auth emulator may be used, whose tokens anyone can forge
   */
  public record Firebase(
      @DefaultValue("true") boolean enabled,
      @Nullable String projectId,
      @Nullable String credentials,
      @DefaultValue("false") boolean checkRevoked,
      @DefaultValue("false") boolean allowEmulator) {
    public String issuer() {
      return "https://securetoken.google.com/" + projectId;
    }
  }

  /**
   * The memory of tokens that have been verified.
   *
   * @param enabled whether verified tokens are remembered
   * @param ttl the longest that a token is trusted without being verified again
   */
  public record TokenCache(
      @DefaultValue("true") boolean enabled, @DefaultValue("1m") Duration ttl) {}

  /**
   * The claims that an identity is made from. A dot leads into an object.
   *
   * @param uid the claim that holds the caller's id
   * @param name the claim that holds the display name
   * @param email the claim that holds the email address
   * @param roles the claims that hold the roles, one or several
   * @param tenant the claim that holds the caller's own tenant
   * @param tenants the claim that holds the tenants that the caller may choose among
   * @param impersonator the claim that holds whoever is acting as the caller
   */
  public record ClaimNames(
      @DefaultValue("sub") String uid,
      @DefaultValue("name") String name,
      @DefaultValue("email") String email,
      @DefaultValue("roles") List<String> roles,
      @DefaultValue("tenant") String tenant,
      @DefaultValue("tenants") String tenants,
      @DefaultValue("act.sub") String impersonator) {}

  /**
   * One issuer's own claims. Those that are not set are as for all issuers.
   *
   * @param uid the claim that holds the caller's id
   * @param name the claim that holds the display name
   * @param email the claim that holds the email address
   * @param roles the claims that hold the roles, one or several
   * @param tenant the claim that holds the caller's own tenant
   * @param tenants the claim that holds the tenants that the caller may choose among
   * @param impersonator the claim that holds whoever is acting as the caller
   */
  public record OwnClaimNames(
      @Nullable String uid,
      @Nullable String name,
      @Nullable String email,
      @Nullable List<String> roles,
      @Nullable String tenant,
      @Nullable String tenants,
      @Nullable String impersonator) {
    public ClaimNames over(ClaimNames all) {
      return new ClaimNames(
          requireNonNullElse(uid, all.uid),
          requireNonNullElse(name, all.name),
          requireNonNullElse(email, all.email),
          requireNonNullElse(roles, all.roles),
          requireNonNullElse(tenant, all.tenant),
          requireNonNullElse(tenants, all.tenants),
          requireNonNullElse(impersonator, all.impersonator));
    }
  }

  /**
   * The memory of what the application's own PermissionProvider said.
   *
   * @param ttl how long a mask is kept; unless set, there is no cache
   * @param store where masks are kept, unless there is a PermissionCache bean
   */
  public record MaskCache(
      @Nullable Duration ttl, @DefaultValue("memory") RedisSettings.Store store) {}

  /**
   * What some paths need. All that is given must hold.
   *
   * @param path a pattern, with or without a method
   * @param resource what the permission is on
   * @param bit its bit, from 0 to 62
   * @param roles roles, of which the caller needs one
   * @param scopes scopes, of which the caller needs all
   */
  public record Rule(
      @Nullable String path,
      @Nullable String resource,
      @Nullable Integer bit,
      @DefaultValue List<String> roles,
      @DefaultValue List<String> scopes) {}

  /**
   * Permissions for every caller with a role, or with a scope.
   *
   * @param role the role, unless there is a scope
   * @param scope the scope, unless there is a role
   * @param resource what the permissions are on
   * @param bits their bits, from 0 to 62
   */
  public record Grant(
      @Nullable String role,
      @Nullable String scope,
      @Nullable String resource,
      @DefaultValue List<Integer> bits) {}
}
