package dev.plinth.httpauth.internal;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpauth.Authenticated;
import dev.plinth.httpauth.IdentityEnricher;
import dev.plinth.httpauth.internal.settings.AuthProperties;
import dev.plinth.httpauth.internal.settings.AuthSettings;
import dev.plinth.rbac.Identity;
import dev.plinth.rbac.internal.AuthFailure;
import dev.plinth.rbac.internal.Claims;
import dev.plinth.rbac.internal.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Makes an identity from the claims alone. */
public final class ClaimsEnricher implements IdentityEnricher {
  static final List<String> SCOPE_CLAIMS = List.of("scope", "scp");

  private final AuthProperties settings;

  /** By the iss claim. Under null are those of the issuer that takes the rest of the tokens. */
  private final Map<@Nullable String, AuthProperties.ClaimNames> namesByIssuer = new HashMap<>();

  public ClaimsEnricher(AuthSettings all) {
    settings = all.properties();
    for (AuthProperties.Jwt jwt : all.issuers().values()) {
      namesByIssuer.put(
          jwt.issuer(),
          jwt.claims() == null ? settings.claims() : jwt.claims().over(settings.claims()));
    }
    AuthProperties.Firebase firebase = all.firebase();
    if (firebase != null) {
      namesByIssuer.put(firebase.issuer(), settings.claims());
    }
  }

  private AuthProperties.ClaimNames namesFor(@Nullable String issuer, Map<String, Object> claims) {
    AuthProperties.ClaimNames own = namesByIssuer.get(issuer);
    // Every token has an expiry, and a caller whom a filter hands over need not have had a token.
    if (own == null || issuer == null) {
      own = claims.containsKey("exp") ? namesByIssuer.get(null) : null;
    }
    return requireNonNullElse(own, settings.claims());
  }

  @Override
  public Identity enrich(Authenticated caller, @Nullable String requestedTenant) {
    Map<String, Object> claims = caller.claims();
    String issuer = text(claims, "iss");
    AuthProperties.ClaimNames names = namesFor(issuer, claims);

    String uid = names.uid().equals("sub") ? caller.subject() : text(claims, names.uid());
    if (uid == null) {
      throw Refusal.unauthenticated(AuthFailure.MISSING_CLAIM, "claim " + names.uid());
    }
    boolean accepted =
        requestedTenant != null
            && (settings.trustTenantHeader()
                || texts(claims, names.tenants()).contains(requestedTenant));
    return Identity.builder(uid)
        .issuer(issuer)
        .displayName(text(claims, names.name()))
        .email(text(claims, names.email()))
        .tenant(accepted ? requestedTenant : text(claims, names.tenant()))
        .impersonator(text(claims, names.impersonator()))
        .roles(roles(Claims.copyOf(claims), names.roles()))
        .scopes(scopes(claims))
        .claims(claims)
        .build();
  }

  /** The application's converter may have withheld what the default claim says. */
  private static List<String> roles(Claims claims, List<String> paths) {
    List<String> roles = new ArrayList<>(claims.grantedRoles);
    if (roles.isEmpty() || !paths.equals(List.of("roles"))) {
      paths.forEach(path -> roles.addAll(scimValues(claims, path)));
    }
    return roles;
  }

  /** Scopes come as a list, or as one text with spaces between them. Auth0 lists more. */
  private List<String> scopes(Map<String, Object> claims) {
    List<String> scopes = new ArrayList<>();
    for (String name : SCOPE_CLAIMS) {
      scopes.addAll(
          claims.get(name) instanceof String text
              ? List.of(StringUtils.tokenizeToStringArray(text, " "))
              : texts(claims, name));
    }
    if (Claims.find(claims, settings.permissionsClaim()) instanceof List) {
      scopes.addAll(scimValues(claims, settings.permissionsClaim()));
    }
    return scopes;
  }

  private static @Nullable String text(Map<String, Object> claims, String name) {
    return asText(Claims.find(claims, name));
  }

  private static @Nullable String asText(@Nullable Object value) {
    boolean usable = value instanceof String || value instanceof Long || value instanceof Integer;
    return usable && !String.valueOf(value).isBlank() ? String.valueOf(value) : null;
  }

  private static List<String> texts(Map<String, Object> claims, String name) {
    return items(claims, name).map(ClaimsEnricher::asText).filter(Objects::nonNull).toList();
  }

  /** Like {@link #texts}, but an item can also be an object in the form of SCIM. */
  private static List<String> scimValues(Map<String, Object> claims, String name) {
    return items(claims, name)
        .map(item -> asText(Claims.scimValue(item)))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Returns the items of a claim that is a list, or else its one value. */
  private static Stream<?> items(Map<String, Object> claims, String name) {
    Object value = Claims.find(claims, name);
    return value instanceof List<?> list ? list.stream() : Stream.ofNullable(value);
  }
}
