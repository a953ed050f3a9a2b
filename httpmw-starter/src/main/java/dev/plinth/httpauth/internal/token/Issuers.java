package dev.plinth.httpauth.internal.token;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.nimbusds.jwt.JWTParser;
import dev.plinth.httpauth.Authenticated;
import dev.plinth.httpauth.TokenVerifier;
import dev.plinth.rbac.internal.AuthFailure;
import dev.plinth.rbac.internal.Refusal;
import java.text.ParseException;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Hands each token to the one issuer that it names, and remembers those that were good. */
public final class Issuers implements TokenVerifier, AutoCloseable {
  private static final int MAX_CACHED_BYTES = 32_000_000;

  /** With a null {@code issuer}, it gets the tokens that name none of the others. */
  public record Trusted(@Nullable String issuer, TokenVerifier verifier, boolean cacheable) {}

  private record Verified(Authenticated caller, long untilMillis) {}

  private final Map<@Nullable String, Trusted> issuers = new HashMap<>();
  private final long ttlMillis;
  private final Clock clock;
  private final Cache<String, Verified> cache =
      Caffeine.newBuilder()
          .maximumWeight(MAX_CACHED_BYTES)
          .<String, Verified>weigher(
              (token, verified) -> RetainedSize.of(token, verified.caller().claims()))
          .executor(Runnable::run)
          .build();

  /** A {@code ttl} of zero means no cache. */
  public Issuers(List<Trusted> trusted, Duration ttl, Clock clock) {
    trusted.forEach(one -> issuers.put(one.issuer(), one));
    this.ttlMillis = ttl.toMillis();
    this.clock = clock;
  }

  @Override
  public Authenticated verify(String token) {
    long now = clock.millis();
    Verified known = ttlMillis == 0 ? null : cache.getIfPresent(token);
    if (known != null && now < known.untilMillis()) {
      return known.caller();
    }
    Trusted issuer = issuerOf(token);
    Authenticated caller = issuer.verifier().verify(token);
    if (ttlMillis > 0
        && issuer.cacheable()
        && caller.claims().get("exp") instanceof Number expiry) {
      cache.put(
          token,
          new Verified(caller, Math.min(now + ttlMillis, SECONDS.toMillis(expiry.longValue()))));
    }
    return caller;
  }

  /** The claim is not yet to be trusted: it only chooses the keys that must then vouch for it. */
  private Trusted issuerOf(String token) {
    if (issuers.size() == 1) {
      return issuers.values().iterator().next();
    }
    String named;
    try {
      named = JWTParser.parse(token).getJWTClaimsSet().getIssuer();
    } catch (ParseException | RuntimeException malformed) {
      throw JwtVerifier.malformed();
    }
    Trusted issuer = issuers.getOrDefault(named, issuers.get(null));
    if (issuer == null) {
      throw Refusal.badToken(AuthFailure.WRONG_ISSUER, issuers.keySet(), named);
    }
    return issuer;
  }

  @Override
  public void close() {
    for (Trusted issuer : issuers.values()) {
      if (issuer.verifier() instanceof JwtVerifier jwt) {
        jwt.close();
      }
    }
  }
}
