package dev.plinth.httpmw.internal.recover;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.internal.compat.LibraryNames;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.ConversionNotSupportedException;
import org.springframework.http.converter.HttpMessageNotWritableException;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.mvc.method.annotation.ExceptionHandlerExceptionResolver;
import org.springframework.web.util.DisconnectedClientHelper;

/** Takes part in MVC's exception handling, before and after the application's own handlers. */
public record MvcRecovery(Recovery recovery, boolean enabled) implements WebMvcConfigurer {

  @Override
  public void extendHandlerExceptionResolvers(List<HandlerExceptionResolver> resolvers) {
    if (!enabled) {
      return;
    }
    int afterOwnHandlers = 0;
    for (int i = 0; i < resolvers.size(); i++) {
      if (resolvers.get(i) instanceof ExceptionHandlerExceptionResolver) {
        afterOwnHandlers = i + 1;
      }
    }
    resolvers.add(afterOwnHandlers, this::answer);
    resolvers.add(0, this::note);
  }

  /** A handler cannot mend a response that is under way: it would make a cut body look whole. */
  private @Nullable ModelAndView note(
      HttpServletRequest request,
      HttpServletResponse response,
      @Nullable Object handler,
      Exception thrown) {
    Throwable failure = Problems.unwrap(thrown);
    ServerExchange exchange = ServerExchange.of(request);
    exchange.failure = failure;
    // MVC has just thrown away whatever the handler had written.
    exchange.hasBody = false;
    exchange.statusAtFailure = response.getStatus();
    return recovery.abort(request, response, failure) ? new ModelAndView() : null;
  }

  private @Nullable ModelAndView answer(
      HttpServletRequest request,
      HttpServletResponse response,
      @Nullable Object handler,
      Exception thrown) {
    Throwable failure = Problems.unwrap(thrown);
    Problem problem = Problems.expected(failure);
    // The unexpected goes on to other resolvers and filters, Spring Security's among them, unless
    // Spring's own resolver would swallow it, or answer it without a word in the log.
    boolean containerWouldLog =
        request.getDispatcherType() == DispatcherType.FORWARD
            && !failure.getClass().getName().startsWith(LibraryNames.SECURITY_PACKAGES);
    if (problem == null
        && !containerWouldLog
        && !DisconnectedClientHelper.isClientDisconnectedException(thrown)
        && !(failure instanceof HttpMessageNotWritableException
            || failure instanceof ConversionNotSupportedException)) {
      return null;
    }
    try {
      recovery.answer(request, response, failure, requireNonNullElse(problem, Problem.UNEXPECTED));
    } catch (IOException gone) {
      ServerExchange.of(request).aborted(ServerExchange.Abort.CLIENT, response);
    }
    return new ModelAndView();
  }
}
