package dev.plinth.rbac.internal;

import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.ErrorCode;
import dev.plinth.xerrors.internal.DownstreamFailure;

/** A request that Plinth turns away. That is routine, so its stack is not logged. */
public final class Refusal extends AppException {
  private static final long serialVersionUID = 1L;

  private Refusal(ErrorCode code, String message) {
    super(code, message, null);
  }

  public static Refusal unauthenticated() {
    return new Refusal(ErrorCode.UNAUTHENTICATED, "The request needs authentication.");
  }

  public static Refusal denied(String message) {
    return new Refusal(ErrorCode.PERMISSION_DENIED, message);
  }

  /** Whether an error of anyone's turns the caller away. A downstream's turns this service away. */
  public static boolean isOne(AppException error) {
    return !(error instanceof DownstreamFailure)
        && (error.code() == ErrorCode.PERMISSION_DENIED
            || error.code() == ErrorCode.UNAUTHENTICATED);
  }
}
