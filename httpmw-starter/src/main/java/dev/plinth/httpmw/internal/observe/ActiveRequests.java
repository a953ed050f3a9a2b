package dev.plinth.httpmw.internal.observe;

import dev.plinth.httpmw.internal.Sweeper;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.context.SmartLifecycle;

/**
 * Ends the observations whose end the container will never report: async requests that it has
 * dropped after a disconnect, and requests that are still running when it stops. It holds no more
 * requests than the container does.
 */
public final class ActiveRequests implements SmartLifecycle, DisposableBean {
  /** After Boot's graceful shutdown has waited for requests, and just before the server stops. */
  private static final int PHASE = SmartLifecycle.DEFAULT_PHASE - 2048 + 1;

  private final Set<RequestObservation> all = ConcurrentHashMap.newKeySet();
  private final Sweeper<RequestObservation> async =
      new Sweeper<>("plinth-async-requests", this::check);
  private volatile boolean running;

  void add(RequestObservation request) {
    all.add(request);
  }

  void remove(RequestObservation request) {
    all.remove(request);
  }

  /** Watches the request until the container is done with it. */
  void watch(RequestObservation request) {
    async.add(request);
  }

  private void check(RequestObservation request) {
    if (request.endIfRecycled()) {
      async.remove(request);
    }
  }

  @Override
  public void start() {
    running = true;
  }

  @Override
  public void stop() {
    running = false;
    all.forEach(RequestObservation::endAtShutdown);
  }

  /** Ends the requests that came in between {@link #stop} and the server's own stop. */
  @Override
  public void destroy() {
    stop();
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  /** The server goes on running when Spring pauses a context. */
  @Override
  public boolean isPauseable() {
    return false;
  }

  @Override
  public int getPhase() {
    return PHASE;
  }
}
