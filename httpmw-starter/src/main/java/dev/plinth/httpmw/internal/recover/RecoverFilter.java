package dev.plinth.httpmw.internal.recover;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.ChainFilter;
import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.web.util.DisconnectedClientHelper;

/** Catches whatever MVC did not, and answers for errors that the container would show. */
public record RecoverFilter(Recovery recovery, boolean hasSpringSecurity) implements ChainFilter {

  @Override
  public void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    ServerExchange exchange = ServerExchange.of(request);
    if (request.getDispatcherType() == DispatcherType.INCLUDE) {
      // Tomcat appends its error page to a committed response, which could fill up a cut body.
      if (exchange.abort() == null
          && !(response.isCommitted()
              && request.getAttribute(RequestDispatcher.ERROR_STATUS_CODE) != null
              && exchange.problem == null)) {
        chain.doFilter(request, response);
      }
    } else if (request.getDispatcherType() == DispatcherType.ERROR) {
      new ErrorDispatch(request, response, recovery.problems()).run(chain);
    } else {
      guard(request, response, chain);
      if (exchange.abort() == ServerExchange.Abort.SERVER) {
        throw Disconnects.abort(request, response);
      }
    }
  }

  private void guard(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException {
    ServerExchange exchange = ServerExchange.of(request);
    exchange.underRecovery = true;
    exchange.answeredPastSecurity = false;
    try {
      chain.doFilter(request, new RecoveringResponse(request, response, recovery.problems()));
      if (isUnanswered(request, response)) {
        answerIfFailed(request, response);
      }
    } catch (Throwable thrown) {
      Throwable failure = Problems.unwrap(thrown);
      if (!recovery.abort(request, response, failure)) {
        Problem problem = requireNonNullElse(Problems.expected(failure), Problem.UNEXPECTED);
        recovery.answer(request, response, failure, problem);
        if (request.isAsyncStarted()) {
          request.getAsyncContext().complete();
        }
      }
    }
  }

  private static boolean isUnanswered(HttpServletRequest request, HttpServletResponse response) {
    ServerExchange exchange = ServerExchange.of(request);
    return !exchange.hasBody
        && exchange.problem == null
        && exchange.abort() == null
        && !response.isCommitted()
        && !request.isAsyncStarted();
  }

  private void answerIfFailed(HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    ServerExchange exchange = ServerExchange.of(request);
    Throwable failure = exchange.failure;
    int status = response.getStatus();
    if (status < 400) {
      // Spring, and handlers like its own, answer nothing to what looks like a disconnect.
      if (failure != null
          && status == exchange.statusAtFailure
          && DisconnectedClientHelper.isClientDisconnectedException(failure)) {
        recovery.answer(request, response, failure, Problem.UNEXPECTED);
      }
    } else if (hasSpringSecurity
        && !exchange.answeredPastSecurity
        && !recovery.problems().leavesToApplication(request, status)) {
      // Its entry points for tokens set a status and a challenge, and send no error.
      recovery.problems().writeBody(request, response, Problem.of(status));
    }
  }
}
