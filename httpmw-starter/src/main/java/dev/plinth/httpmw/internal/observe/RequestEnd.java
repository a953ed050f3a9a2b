package dev.plinth.httpmw.internal.observe;

import dev.plinth.httpmw.internal.ServerExchange.Abort;
import org.jspecify.annotations.Nullable;

/**
 * How a request ended.
 *
 * @param status the status that was sent
 * @param errorStatus the status of an error that was answered with a redirect; otherwise the same
 * @param abort who cut the response short; null if it is whole
 * @param atShutdown whether the server cut it because the application is stopping
 */
record RequestEnd(int status, int errorStatus, @Nullable Abort abort, boolean atShutdown) {

  RequestEnd(int status, @Nullable Abort abort, boolean atShutdown) {
    this(status, status, abort, atShutdown);
  }

  /** Whether the request counts as a server error. */
  boolean isFailure() {
    return errorStatus >= 500 || abort == Abort.SERVER;
  }

  /** Returns the value of {@code error.type}, or null if the request did not fail. */
  @Nullable String errorType(@Nullable Throwable failure) {
    if (!isFailure()) {
      return null;
    }
    if (atShutdown) {
      return "shutdown";
    }
    return failure == null ? Integer.toString(errorStatus) : failure.getClass().getName();
  }
}
