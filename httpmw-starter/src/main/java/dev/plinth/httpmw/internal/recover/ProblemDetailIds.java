package dev.plinth.httpmw.internal.recover;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.context.internal.RequestIds;
import dev.plinth.context.internal.RequestState;
import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.http.MediaType;
import org.springframework.http.ProblemDetail;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.http.server.ServerHttpRequest;
import org.springframework.http.server.ServerHttpResponse;
import org.springframework.http.server.ServletServerHttpRequest;
import org.springframework.http.server.ServletServerHttpResponse;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyAdvice;

/** Adds Plinth's members to the answers that Spring makes under {@code problemdetails.enabled}. */
@ControllerAdvice
public final class ProblemDetailIds implements ResponseBodyAdvice<Object> {
  private final boolean enabled;

  public ProblemDetailIds(boolean enabled) {
    this.enabled = enabled;
  }

  @Override
  public boolean supports(
      MethodParameter returned, Class<? extends HttpMessageConverter<?>> converter) {
    return enabled;
  }

  @Override
  public @Nullable Object beforeBodyWrite(
      @Nullable Object body,
      MethodParameter returned,
      MediaType type,
      Class<? extends HttpMessageConverter<?>> converter,
      ServerHttpRequest request,
      ServerHttpResponse response) {
    // A subclass cannot be copied, and the instance may be a constant that all requests share.
    if (!(body instanceof ProblemDetail given
        && given.getClass() == ProblemDetail.class
        && request instanceof ServletServerHttpRequest in
        && response instanceof ServletServerHttpResponse out)) {
      return body;
    }
    ServerExchange exchange = ServerExchange.of(in.getServletRequest());
    Throwable failure = exchange.failure;
    Problem problem = failure == null ? null : Problems.expected(failure);
    if (problem == null || problem.status() != given.getStatus()) {
      problem = Problem.of(given.getStatus());
    }
    Map<String, @Nullable Object> members =
        problem.toJson(
            RequestState.of(exchange.context).requestId(),
            out.getServletResponse().getHeader(RequestIds.TRACE_ID_HEADER));
    members.keySet().removeAll(Set.of("title", "status", "detail"));
    members.putAll(requireNonNullElse(given.getProperties(), Map.of()));
    ProblemDetail copy = ProblemDetail.forStatus(given.getStatus());
    copy.setType(given.getType());
    copy.setTitle(given.getTitle());
    copy.setDetail(given.getDetail());
    copy.setInstance(given.getInstance());
    copy.setProperties(members);
    return copy;
  }
}
