package dev.plinth.httpmw.internal.observe;

import static java.util.Objects.requireNonNull;

import dev.plinth.httpmw.internal.ChainFilter;
import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.httpmw.internal.ServerExchange.Abort;
import dev.plinth.httpmw.internal.recover.Disconnects;
import dev.plinth.httpmw.internal.recover.Problems;
import dev.plinth.internal.tracing.ServerSpans;
import io.micrometer.observation.Observation;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestEvent;
import jakarta.servlet.ServletRequestListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.springframework.http.server.observation.ServerRequestObservationContext;
import org.springframework.web.filter.ServerHttpObservationFilter;

/**
 * Starts one observation for each request, and ends it when the request really ends. Where Spring
 * observes requests too, its filter comes first and has the span started through {@link #join}, so
 * that its predicates decide and the application's early filters are within the trace.
 */
public record ObserveFilter(Observer observer, Exemptions excluded, BooleanSupplier springCanRefuse)
    implements ChainFilter {
  private static final String ATTRIBUTE = RequestObservation.class.getName();

  @Override
  public void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    ServerExchange exchange = ServerExchange.of(request);
    if (!exchange.enter(ServerExchange.Stage.OBSERVE)) {
      if (request.getAttribute(ATTRIBUTE) instanceof RequestObservation observed) {
        // Before a forward puts another in its place.
        observed.noteRoute(request);
      }
      run(chain, request, response);
    } else if (excluded.cover(request) && request.getAttribute(ATTRIBUTE) == null) {
      Context unsampled = Context.current().with(Observer.unsampledSpan());
      run((in, out) -> exchange.proceed(unsampled, in, out, chain), request, response);
    } else {
      RequestObservation observed =
          request.getAttribute(ATTRIBUTE) instanceof RequestObservation joined
              ? joined
              : start(request, response);
      observed.isInChain = true;

      Context context = observed.span.enter(Context.current()).with(observed.notes);
      Observer.link(Span.fromContext(observed.span.context()), response);
      try {
        run((in, out) -> exchange.proceed(context, in, out, chain), request, response);
      } finally {
        observed.noteRoute(request);
        if (request.isAsyncStarted()) {
          observed.endWhenComplete();
        } else if (!exchange.awaitsErrorPage
            || request.getDispatcherType() == DispatcherType.ERROR) {
          observed.end();
        }
      }
    }
  }

  private RequestObservation start(HttpServletRequest request, HttpServletResponse response) {
    Observation springs = ServerExchange.observationOf(request);
    Observer.Source source = Observer.Source.PLINTH;
    if (springs != null && springs.isNoop() && springCanRefuse.getAsBoolean()) {
      source = Observer.Source.NONE;
    } else if (springs != null && Span.current().getSpanContext().isValid()) {
      source = Observer.Source.CURRENT;
    }
    RequestObservation observed = observer.start(request, response, source);
    request.setAttribute(ATTRIBUTE, observed);
    // Frameworks and handlers look for this, to say the route or to add a tag.
    var context =
        ServerHttpObservationFilter.findObservationContext(request)
            .orElseGet(() -> new ServerRequestObservationContext(request, response));
    request.setAttribute(
        ServerHttpObservationFilter.CURRENT_OBSERVATION_CONTEXT_ATTRIBUTE, context);
    observed.span.follow(context, false);
    return observed;
  }

  ServerSpans.Shared join(ServerRequestObservationContext springs) {
    HttpServletRequest request = requireNonNull(springs.getCarrier());
    RequestObservation own =
        request.getAttribute(ATTRIBUTE) instanceof RequestObservation started
            ? started
            : observer.start(
                request, requireNonNull(springs.getResponse()), Observer.Source.PLINTH);
    request.setAttribute(ATTRIBUTE, own);
    own.span.follow(springs, true);
    return new Joined(own);
  }

  private record Joined(RequestObservation request) implements ServerSpans.Shared {
    @Override
    public Context context() {
      return request.span.context();
    }

    @Override
    public void failed(Throwable failure) {
      request.failed(failure);
    }

    @Override
    public void observationStopped() {
      if (!request.isInChain) {
        // A filter in front has answered.
        request.end();
      }
      request.span.release();
    }
  }

  /** Ends a request whose answer was left to an error page, once the server is through with it. */
  public static void endAfterErrorPage(ServletRequest request) {
    if (request.getAttribute(ATTRIBUTE) instanceof RequestObservation observed
        && ServerExchange.of(request).awaitsErrorPage) {
      observed.end();
    }
  }

  public static final class AfterErrorPage implements ServletRequestListener {
    @Override
    public void requestDestroyed(ServletRequestEvent event) {
      endAfterErrorPage(event.getServletRequest());
    }
  }

  private static void run(
      FilterChain chain, HttpServletRequest request, HttpServletResponse response)
      throws IOException, ServletException {
    try {
      chain.doFilter(request, response);
    } catch (IOException | ServletException | RuntimeException | Error failure) {
      // The container sets its 500 only after the filters have returned.
      DispatcherType dispatch = request.getDispatcherType();
      if (dispatch != DispatcherType.FORWARD && dispatch != DispatcherType.INCLUDE) {
        ServerExchange exchange = ServerExchange.of(request);
        boolean left = Disconnects.clientLeft(request, response, failure);
        if (exchange.aborted(left ? Abort.CLIENT : Abort.SERVER, response)) {
          exchange.failure = Problems.unwrap(failure);
        }
      }
      throw failure;
    }
  }
}
