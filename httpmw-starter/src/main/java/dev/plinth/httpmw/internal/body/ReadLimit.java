package dev.plinth.httpmw.internal.body;

import dev.plinth.httpmw.internal.Problem;
import org.jspecify.annotations.Nullable;

/** A limit on the time that one request may spend waiting for its body. */
@FunctionalInterface
public interface ReadLimit {

  /** Returns the answer to send if the limit is exceeded, and otherwise null. */
  @Nullable Problem check();

  /** Is told how many bytes, perhaps none, have arrived during some time of waiting. */
  default void onProgress(int bytes, long waitedNanos) {}
}
