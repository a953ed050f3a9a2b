package dev.plinth.httpauth.internal.token;

import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.ExpiredJWTException;
import dev.plinth.httpauth.Authenticated;
import dev.plinth.httpauth.internal.settings.AuthProperties;
import dev.plinth.internal.masking.SecretKeys;
import dev.plinth.logz.Logz;
import dev.plinth.rbac.internal.AuthFailure;
import dev.plinth.rbac.internal.Claims;
import dev.plinth.rbac.internal.Refusal;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** What one issuer's tokens must say, apart from their signature. */
final class ClaimRules {
  private static final Logz log = Logz.of("dev.plinth.httpauth");

  /**
   * The claims, and their values, by which Keycloak's and Cognito's ID tokens say what they are.
   */
  private static final Map<String, String> ID_TOKEN_MARKS = Map.of("typ", "ID", "token_use", "id");

  private final @Nullable String issuer;
  private final List<String> aliases;
  private final Map<String, List<String>> required;
  private final AtomicBoolean warned = new AtomicBoolean();
  private final List<String> audience;
  private final DefaultJWTClaimsVerifier<SecurityContext> times =
      new DefaultJWTClaimsVerifier<>(null, null);

  ClaimRules(AuthProperties.Jwt settings) {
    issuer = settings.issuer();
    aliases = settings.issuerAliases();
    required = settings.requiredClaims();
    audience = settings.audience();
    times.setMaxClockSkew((int) settings.clockSkew().toSeconds());
  }

  /** Comes before the signature, or a stranger's token would be refused for its key. */
  void checkIssuer(JWTClaimsSet claims) {
    if (issuer != null
        && !issuer.equals(claims.getIssuer())
        && aliases.stream().noneMatch(alias -> alias.equals(claims.getIssuer()))) {
      throw Refusal.badToken(AuthFailure.WRONG_ISSUER, issuer, claims.getIssuer());
    }
  }

  /** Returns the caller of a token whose signature is good. */
  Authenticated admit(JWTClaimsSet claims, Map<String, Object> json) {
    if (!audience.isEmpty() && claims.getAudience().stream().noneMatch(audience::contains)) {
      throw Refusal.badToken(AuthFailure.WRONG_AUDIENCE, audience, json.get("aud"));
    }
    if (claims.getExpirationTime() == null) {
      throw Refusal.badToken(AuthFailure.MISSING_CLAIM, "exp", null);
    }
    if (!StringUtils.hasText(claims.getSubject())) {
      throw Refusal.badToken(AuthFailure.MISSING_CLAIM, "sub", null);
    }
    required.forEach((name, allowed) -> checkClaim(name, allowed, json));
    checkTimes(claims);
    warnOfIdToken(json);
    // One user has one issuer, however a token spells it.
    Map<String, Object> all = new LinkedHashMap<>(json);
    if (issuer != null) {
      all.put("iss", issuer);
    }
    return new Authenticated(claims.getSubject(), Claims.copyOf(all));
  }

  /** A claim that is a list needs one item that is allowed. */
  private static void checkClaim(String name, List<String> allowed, Map<String, Object> claims) {
    Object value = Claims.find(claims, name);
    // Boot reads the underscore in a variable's name as a dot.
    value = value != null ? value : claims.get(name.replace('.', '_'));
    Stream<?> items = value instanceof List<?> list ? list.stream() : Stream.ofNullable(value);
    if (items
        .map(Claims::scimValue)
        .filter(Objects::nonNull)
        .map(String::valueOf)
        .noneMatch(allowed::contains)) {
      boolean isSecret = SecretKeys.current().test(name);
      throw Refusal.badToken(
          value == null ? AuthFailure.MISSING_CLAIM : AuthFailure.WRONG_CLAIM,
          name + " in " + (isSecret ? SecretKeys.MASK : allowed),
          isSecret ? SecretKeys.MASK : value);
    }
  }

  private void warnOfIdToken(Map<String, Object> claims) {
    ID_TOKEN_MARKS.forEach(
        (name, mark) -> {
          boolean isMeant =
              required.containsKey(name) || required.containsKey(name.replace('_', '.'));
          if (mark.equals(claims.get(name)) && !isMeant && !warned.getAndSet(true)) {
            log.warn(
                "an ID token was accepted as an access token; to refuse those, set the issuer's required-claims."
                    + name
                    + " to "
                    + (name.equals("typ") ? "Bearer" : "access")
                    + ", and if they are meant, to "
                    + mark,
                "issuer",
                claims.get("iss"));
          }
        });
  }

  private void checkTimes(JWTClaimsSet claims) {
    try {
      times.verify(claims, null);
    } catch (ExpiredJWTException expired) {
      throw Refusal.badToken(
          AuthFailure.EXPIRED,
          "exp after " + Instant.now(),
          claims.getExpirationTime().toInstant());
    } catch (BadJWTException early) {
      throw Refusal.badToken(
          AuthFailure.NOT_YET_VALID,
          "nbf before " + Instant.now(),
          claims.getNotBeforeTime().toInstant());
    }
  }
}
