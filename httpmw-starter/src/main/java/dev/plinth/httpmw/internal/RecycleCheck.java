package dev.plinth.httpmw.internal;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import java.util.Objects;

/**
 * Tells whether the container has finished with a request. When a connection breaks at certain
 * moments, Tomcat recycles an async request without calling its listeners' {@code onComplete}.
 */
public final class RecycleCheck {
  private final ServletRequest request;
  private final String requestId;

  /** Must be called during a dispatch of the request. */
  public RecycleCheck(ServletRequest wrapped) {
    ServletRequest inner = wrapped;
    while (inner instanceof ServletRequestWrapper wrapper) {
      inner = wrapper.getRequest();
    }
    request = inner;
    requestId = inner.getRequestId();
  }

  /** May be called on any thread. A recycled object either throws or serves another request. */
  public boolean isRecycled() {
    try {
      return !Objects.equals(requestId, request.getRequestId());
    } catch (RuntimeException recycled) {
      return true;
    }
  }
}
