package dev.plinth.rbac.internal;

import java.util.Locale;

/** Why a request was turned away. The words are released: they are in logs, spans and metrics. */
public enum AuthFailure {
  NO_TOKEN,
  MALFORMED,
  WRONG_ISSUER,
  WRONG_ALGORITHM,
  WRONG_TYPE,
  UNKNOWN_KEY,
  BAD_SIGNATURE,
  WRONG_AUDIENCE,
  MISSING_CLAIM,
  WRONG_CLAIM,
  EXPIRED,
  NOT_YET_VALID,
  REVOKED,
  /**
   * The token is bound to a certificate or a key, and the request does not prove that it has it.
   */
  UNPROVEN_BINDING,
  /** A verifier that is not Plinth's gave no reason. */
  INVALID,
  UNAVAILABLE,
  WRONG_TENANT,
  MISSING_ROLE,
  MISSING_SCOPE,
  MISSING_PERMISSION,
  DENIED;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
