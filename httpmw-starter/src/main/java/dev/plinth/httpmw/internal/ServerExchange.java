package dev.plinth.httpmw.internal;

import dev.plinth.internal.compat.LibraryNames;
import dev.plinth.rbac.internal.AuthFailure;
import dev.plinth.rbac.internal.Refusal;
import io.micrometer.observation.Observation;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the filters know of one request, over all its dispatches. The container hands a request from
 * thread to thread in order, but may report its end from yet another, so fields are volatile.
 */
public final class ServerExchange {
  private static final String ATTRIBUTE = ServerExchange.class.getName();

  /** The filters that act once for each request, on whichever dispatch reaches them first. */
  public enum Stage {
    CONTEXT,
    REQUEST_ID,
    OBSERVE,
    CORS
  }

  /** Who ended a response before it was whole. */
  public enum Abort {
    CLIENT,
    SERVER
  }

  private final Set<Stage> passed = EnumSet.noneOf(Stage.class);

  /** The innermost context that the request has had. */
  public volatile Context context = Context.root();

  /** What was thrown, whoever went on to handle it. */
  public volatile @Nullable Throwable failure;

  /** The status that the response had before MVC's exception handlers were asked. */
  public volatile int statusAtFailure;

  /** The error that Plinth answered with. */
  public volatile @Nullable Problem problem;

  /** A refusal that was not thrown, or not as one. */
  public volatile @Nullable Refusal refusal;

  /** What was wrong with the token. On a public path, that alone refuses nothing. */
  public volatile @Nullable Refusal badToken;

  /** Whether the answer is left to an error dispatch, which may yet change the status. */
  public volatile boolean awaitsErrorPage;

  /** Whether Plinth's recovery filter has seen the request, and so will see its error dispatch. */
  public volatile boolean underRecovery;

  /** Whether anything has taken the response's stream or writer. Known only under recovery. */
  public volatile boolean hasBody;

  /** Whether this dispatch came back through Spring Security with no exception for it to answer. */
  public volatile boolean answeredPastSecurity;

  /**
   * Whether Plinth has answered a body that is too large or too slow while the handler was reading
   * it. The exception that follows is expected, and is not logged.
   */
  public volatile boolean bodyRefused;

  /** Whether the request was turned away for overload. */
  public volatile boolean shed;

  /** A check that must be made before the request is answered. */
  public volatile @Nullable Supplier<@Nullable Problem> pendingCheck;

  private volatile @Nullable Abort abort;
  private volatile int statusAtAbort;

  public static ServerExchange of(ServletRequest request) {
    if (request.getAttribute(ATTRIBUTE) instanceof ServerExchange exchange) {
      return exchange;
    }
    ServerExchange exchange = new ServerExchange();
    request.setAttribute(ATTRIBUTE, exchange);
    return exchange;
  }

  /** Spring's observation of a request, if its filter has run. */
  public static @Nullable Observation observationOf(ServletRequest request) {
    return request.getAttribute(LibraryNames.OBSERVATION_ATTRIBUTE) instanceof Observation found
        ? found
        : null;
  }

  /** True the first time it is asked of a stage. */
  public boolean enter(Stage stage) {
    return passed.add(stage);
  }

  /** Runs the rest of the chain in a context that later dispatches and the access line get too. */
  public void proceed(
      Context inner, ServletRequest request, ServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    context = inner;
    try (Scope ignored = inner.makeCurrent()) {
      chain.doFilter(request, response);
    }
  }

  /** Makes the pending check, once. Returns the refusal to send in place of the answer, if any. */
  public @Nullable Problem checkNow() {
    Supplier<@Nullable Problem> once = pendingCheck;
    pendingCheck = null;
    return once == null ? null : once.get();
  }

  /** Null unless Plinth has turned the caller away. */
  public @Nullable Refusal whyRefused() {
    Refusal known = failure instanceof Refusal thrown ? thrown : refusal;
    boolean isForTheToken =
        known != null && known.reason == AuthFailure.NO_TOKEN && badToken != null;
    return isForTheToken ? badToken : known;
  }

  public @Nullable Abort abort() {
    return abort;
  }

  /** Returns false if the response was aborted already. */
  public boolean aborted(Abort by, HttpServletResponse response) {
    if (abort != null) {
      return false;
    }
    int unsent = by == Abort.CLIENT ? 499 : 500;
    statusAtAbort = response.isCommitted() ? response.getStatus() : unsent;
    abort = by;
    return true;
  }

  /** The status that the client saw. A container changes its own record of it after an abort. */
  public int status(HttpServletResponse response) {
    return abort == null ? response.getStatus() : statusAtAbort;
  }
}
