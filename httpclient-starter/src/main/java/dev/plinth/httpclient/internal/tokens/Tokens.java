package dev.plinth.httpclient.internal.tokens;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Where a client's bearer tokens come from. Safe for any number of threads. */
public interface Tokens {
  /** Null if none is to be sent. */
  @Nullable String get(long endNanos) throws IOException;

  /** Told of an answer that is neither a 401 nor a 5xx. */
  default void accepted(String token, String endpoint) {}

  /**
   * Told of a 401. Returns whether the call is to try again, usually with another token.
   *
   * @param endpoint the method and the URL template of the call
   * @param wasNew whether the call has had a new token already
   * @param mayRetry whether it is able to try again
   */
  default boolean refused(String token, String endpoint, boolean wasNew, boolean mayRetry) {
    return false;
  }
}
