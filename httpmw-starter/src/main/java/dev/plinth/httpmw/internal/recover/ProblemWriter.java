package dev.plinth.httpmw.internal.recover;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.context.internal.RequestIds;
import dev.plinth.context.internal.RequestState;
import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.internal.json.JsonObject;
import dev.plinth.rbac.internal.Refusal;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.springframework.context.MessageSource;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.util.StringUtils;

/**
 * Sends a {@link Problem} in place of whatever the response held.
 *
 * @param takesTokens whether Plinth authenticates, and so can say how to
 */
public record ProblemWriter(
    Supplier<ErrorPages> pages,
    Supplier<ProblemBodies> bodies,
    MessageSource messages,
    BooleanSupplier takesTokens) {
  // These described the body that is being replaced.
  private static final Pattern STALE =
      Pattern.compile(
          "content-(type|length|encoding|language|disposition|location)|transfer-encoding|etag|last-modified|expires|location");

  /** The response must not be committed. */
  public void send(HttpServletRequest request, HttpServletResponse response, Problem given)
      throws IOException {
    Problem problem = requireNonNullElse(ServerExchange.of(request).checkNow(), given);
    if (leavesToErrorPage(request, problem.status())) {
      prepare(request, response, problem);
      ServerExchange exchange = ServerExchange.of(request);
      exchange.awaitsErrorPage = true;
      if (problem.status() == 500 && exchange.failure != null) {
        // For the page to show, and the container to choose it by. It forces the status to 500.
        request.setAttribute(RequestDispatcher.ERROR_EXCEPTION, exchange.failure);
      }
      response.sendError(problem.status(), problem.message().isEmpty() ? null : problem.message());
    } else {
      write(request, response, problem);
    }
  }

  /** Whether the application's own page or Boot's shows this error. */
  boolean leavesToErrorPage(HttpServletRequest request, int status) {
    return leavesToApplication(request, status)
        || (ServerExchange.of(request).underRecovery && pages.get().showBootsPage(request, status));
  }

  boolean leavesToApplication(HttpServletRequest request, int status) {
    return pages.get().cover(request, status);
  }

  /** As {@link #send}, with no regard for the application's error pages. */
  public void write(HttpServletRequest request, HttpServletResponse response, Problem problem)
      throws IOException {
    prepare(request, response, problem);
    writeBody(request, response, problem);
  }

  /** As {@link #write}, for a response that has no body yet and whose headers are to stay. */
  void writeBody(HttpServletRequest request, HttpServletResponse response, Problem problem)
      throws IOException {
    ServerExchange exchange = ServerExchange.of(request);
    exchange.problem = problem;
    String requestId = RequestState.of(exchange.context).requestId();
    JsonObject own = problem.toJson(requestId, response.getHeader(RequestIds.TRACE_ID_HEADER));
    byte[] body = bodies.get().toJson(problem, own, request);
    response.setStatus(problem.status());
    response.setContentType(MediaType.APPLICATION_PROBLEM_JSON_VALUE);
    response.setHeader("X-Content-Type-Options", "nosniff");
    response.setContentLength(body.length);
    response.getOutputStream().write(body);
  }

  private void prepare(HttpServletRequest request, HttpServletResponse response, Problem problem) {
    ServerExchange.of(request).problem = problem;
    reset(response, (name, value) -> stillHolds(name, value, problem.status()));
    problem.headers().forEach((name, all) -> response.setHeader(name, String.join(", ", all)));
    if (problem.status() == 401
        && takesTokens.getAsBoolean()
        && !response.containsHeader(HttpHeaders.WWW_AUTHENTICATE)) {
      response.setHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer realm=\"api\"");
    } else if (problem.status() == 403
        && ServerExchange.of(request).failure instanceof Refusal
        && StringUtils.startsWithIgnoreCase(
            request.getHeader(HttpHeaders.AUTHORIZATION), "Bearer ")) {
      response.setHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer error=\"insufficient_scope\"");
    }
  }

  private static boolean stillHolds(String header, String value, int status) {
    return switch (header) {
      case "content-range" -> status == 416;
      case "cache-control" -> value.contains("no-store");
      default -> !STALE.matcher(header).matches();
    };
  }

  /** Resets a response but for the headers that pass the test, which gets lower-case names. */
  static void reset(HttpServletResponse response, BiPredicate<String, String> keep) {
    Map<String, List<String>> kept = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String name : response.getHeaderNames()) {
      String lower = name.toLowerCase(Locale.ROOT);
      List<String> values = new ArrayList<>(response.getHeaders(name));
      values.removeIf(value -> !keep.test(lower, value));
      kept.put(name, values);
    }
    response.reset();
    kept.forEach(
        (name, values) -> {
          for (int i = 0; i < values.size(); i++) {
            if (i == 0) {
              response.setHeader(name, values.get(i));
            } else {
              response.addHeader(name, values.get(i));
            }
          }
        });
  }
}
