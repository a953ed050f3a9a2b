package dev.plinth.httpmw.internal.recover;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.internal.compat.LibraryType;
import dev.plinth.logz.Logz;
import dev.plinth.rbac.internal.Refusal;
import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.internal.DownstreamFailure;
import io.micrometer.observation.Observation;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.http.MediaType;
import org.springframework.util.ClassUtils;
import org.springframework.web.context.request.async.AsyncRequestTimeoutException;
import org.springframework.web.filter.ServerHttpObservationFilter;

/** Deals with one failure: one log line, and an answer if one can still be given. */
public record Recovery(ProblemWriter problems) {
  private static final boolean COUNTS_DECLARED =
      ClassUtils.hasAtLeastOneMethodWithName(
          ServerHttpObservationFilter.class, "recordHandledException");
  private static final Logz log = Logz.of("dev.plinth.httpmw.recover");

  /**
   * Notes a failure for which no answer is possible, because the client is gone or the response is
   * under way. Returns false for any other.
   */
  boolean abort(HttpServletRequest request, HttpServletResponse response, Throwable failure) {
    ServerExchange exchange = ServerExchange.of(request);
    if (exchange.abort() != null || exchange.bodyRefused) {
      return true;
    }
    if (Disconnects.clientLeft(request, response, failure)) {
      exchange.aborted(ServerExchange.Abort.CLIENT, response);
      if (!response.isCommitted()) {
        // A client that has only stopped sending can still read.
        response.setStatus(HttpServletResponse.SC_BAD_REQUEST);
      }
      return true;
    }
    if (!response.isCommitted()) {
      return false;
    }
    // Its subclass is for a client that has left, who may be another request's.
    if (Problems.chain(failure).anyMatch(LibraryType.TOMCAT_BAD_REQUEST::isClassOf)) {
      // Tomcat has answered a broken body with sendError, and will dispatch to the error page.
      return true;
    }
    // Timing out is how an event stream usually ends, and each of its events is whole.
    if (!(failure instanceof AsyncRequestTimeoutException && isEventStream(response))) {
      exchange.failure = failure;
      log.withContext(exchange.context)
          .error("request failed after its response was committed", failure);
      // An error that has been sent in full stays as it is.
      if (exchange.problem == null) {
        exchange.aborted(ServerExchange.Abort.SERVER, response);
      }
    }
    return true;
  }

  public static boolean isEventStream(HttpServletResponse response) {
    return requireNonNullElse(response.getContentType(), "")
        .startsWith(MediaType.TEXT_EVENT_STREAM_VALUE);
  }

  void answer(
      HttpServletRequest request, HttpServletResponse response, Throwable failure, Problem problem)
      throws IOException {
    ServerExchange exchange = ServerExchange.of(request);
    exchange.failure = failure;
    if (!Problems.isRoutine(failure, problem)) {
      Logz line = log.withContext(exchange.context);
      if (failure instanceof DownstreamFailure call) {
        // The exception's code describes the other service. This line agrees with the access line.
        line = line.with("error_code", problem.code().name(), "downstream_code", call.errorCode());
      }
      if (problem.status() >= 500) {
        line.error("request failed", failure);
      } else {
        line.warn("request failed", failure);
      }
    }
    problems.send(
        request, response, SpringDetails.add(problem, failure, request, problems.messages()));
    // It will not reach Spring's filter, which finds by itself only what is left for an error page.
    Observation observation = ServerExchange.observationOf(request);
    if (observation != null
        && isErrorToSpring(failure, problem)
        && request.getAttribute(RequestDispatcher.ERROR_EXCEPTION) == null) {
      observation.error(failure);
    }
  }

  /** A filter for where recovery is off: a refused caller gets 401 or 403, and all else passes. */
  public void answerRefusals(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    try {
      chain.doFilter(request, response);
    } catch (ServletException | RuntimeException thrown) {
      if (response.isCommitted()
          || !(Problems.unwrap(thrown) instanceof AppException refusal && Refusal.isOne(refusal))) {
        throw thrown;
      }
      answer(request, response, refusal, Problems.of(refusal));
    }
  }

  /** Only from 7.1 on does Spring count a 5xx that was declared in its own way. */
  private static boolean isErrorToSpring(Throwable failure, Problem problem) {
    boolean declared = !(failure instanceof AppException) && Problems.expected(failure) != null;
    return problem.status() >= 500 && (!declared || COUNTS_DECLARED);
  }
}
