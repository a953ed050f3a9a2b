package dev.plinth.httpmw.internal.recover;

import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;
import org.springframework.web.multipart.MultipartException;

/**
 * Answers the container's error dispatch. That follows an error which Plinth has left to a page, or
 * one from outside the recovery filter, such as an async timeout.
 */
record ErrorDispatch(
    HttpServletRequest request, HttpServletResponse response, ProblemWriter problems) {

  void run(FilterChain chain) throws IOException, ServletException {
    int status = response.getStatus();
    if (status < 400 || problems.leavesToApplication(request, status)) {
      chain.doFilter(request, response);
      return;
    }
    Problem problem = problem(status);
    boolean showsPage = problems.pages().get().showBootsPage(request, status);
    boolean continues = showsPage || ServerExchange.of(request).awaitsErrorPage;
    if (continues && answerByChain(chain, showsPage)) {
      // The access line names the error, although the answer has no problem as its body.
      ServerExchange.of(request).problem = problem;
    } else {
      problems.write(request, response, problem);
    }
  }

  private Problem problem(int status) {
    ServerExchange exchange = ServerExchange.of(request);
    Problem known = exchange.problem;
    if (known != null) {
      return known;
    }
    // The text of the application's sendError is passed on. The container's may quote the request.
    return exchange.awaitsErrorPage
            && request.getAttribute(RequestDispatcher.ERROR_MESSAGE) instanceof String message
        ? Problems.said(status, message).withMessage(message)
        : Problem.of(status);
  }

  /** Returns whether the chain has shown Boot's page or redirected the caller. */
  private boolean answerByChain(FilterChain chain, boolean showsPage)
      throws IOException, ServletException {
    ServerExchange exchange = ServerExchange.of(request);
    // A limit that refuses this request would refuse the log-in page too, and a redirect would
    // loop.
    boolean refusedByPlinth = exchange.problem != null && exchange.failure == null;
    boolean hadSession = request.getSession(false) != null;
    if (exchange.failure instanceof MultipartException unreadable) {
      // This keeps Spring from parsing the upload again on the way to the page.
      request.setAttribute(RequestDispatcher.ERROR_EXCEPTION, unreadable);
    }
    var answer =
        new ErrorDispatchResponse(request, response, problems, showsPage, !refusedByPlinth);
    chain.doFilter(request, answer);
    HttpSession session = request.getSession(false);
    if (refusedByPlinth && !hadSession && session != null) {
      // Spring Security saves the request in a new session before it redirects. A caller who is
      // over a limit must not be able to fill the heap with those.
      session.invalidate();
    }
    return answer.isAnswered();
  }
}
