package dev.plinth.httpauth.internal;

import com.nimbusds.jose.util.X509CertUtils;
import dev.plinth.httpauth.Authenticated;
import dev.plinth.rbac.internal.AuthFailure;
import dev.plinth.rbac.internal.Refusal;
import jakarta.servlet.http.HttpServletRequest;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * Checks that the sender of a token holds what the token's {@code cnf} claim binds it to. The
 * result depends on the connection, so the check runs for each request and is never cached.
 */
final class TokenBinding {
  private static final String CLAIM = "cnf";
  private static final String CERTIFICATE_THUMBPRINT = "x5t#S256";
  private static final String KEY_THUMBPRINT = "jkt";
  private static final String CLIENT_CERTIFICATES = "jakarta.servlet.request.X509Certificate";
  private static final String DPOP_SCHEME = "DPoP ";

  /** Refuses a bound token, unless it is bound to the client's certificate by RFC 8705. */
  static void check(Authenticated caller, HttpServletRequest request) {
    Object claim = caller.claims().get(CLAIM);
    if (claim == null) {
      return;
    }
    Map<?, ?> binding = claim instanceof Map<?, ?> members ? members : Map.of();
    if (!(binding.get(CERTIFICATE_THUMBPRINT) instanceof String expected)) {
      throw Refusal.badToken(
          AuthFailure.UNPROVEN_BINDING,
          "no cnf claim, or one with x5t#S256",
          "cnf with " + binding.keySet());
    }
    String found = clientThumbprint(request);
    if (!expected.equals(found)) {
      throw Refusal.badToken(
          AuthFailure.UNPROVEN_BINDING, "a client certificate with x5t#S256 " + expected, found);
    }
  }

  /**
   * Whether a token that is bound to a key came under the DPoP scheme of RFC 9449. Whoever accepts
   * that scheme checks the proof of the key; Plinth itself does not accept it.
   */
  static boolean cameWithDpop(Authenticated caller, String token, HttpServletRequest request) {
    String header = request.getHeader(HttpHeaders.AUTHORIZATION);
    return caller.claims().get(CLAIM) instanceof Map<?, ?> binding
        && binding.containsKey(KEY_THUMBPRINT)
        && header != null
        && header.regionMatches(true, 0, DPOP_SCHEME, 0, DPOP_SCHEME.length())
        && header.substring(DPOP_SCHEME.length()).strip().equals(token);
  }

  /** Returns null if the client has shown no certificate. */
  private static @Nullable String clientThumbprint(HttpServletRequest request) {
    if (request.getAttribute(CLIENT_CERTIFICATES) instanceof X509Certificate[] chain
        && chain.length > 0) {
      return Objects.toString(X509CertUtils.computeSHA256Thumbprint(chain[0]), null);
    }
    return null;
  }
}
