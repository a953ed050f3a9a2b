package dev.plinth.httpmw.internal.body;

import dev.plinth.httpmw.internal.ChainFilter;
import dev.plinth.httpmw.internal.PathLimits;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.http.HttpHeaders;
import org.springframework.web.util.WebUtils;

/** Answers 413 to a body that is too large: at once if it says its length, else when it is read. */
public record BodySizeFilter(PathLimits limits, RequestPaths paths, ProblemWriter problems)
    implements ChainFilter {
  private static final String QUOTA = Quota.class.getName();

  @Override
  public void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (request.getDispatcherType() == DispatcherType.ASYNC) {
      boolean isBare = WebUtils.getNativeRequest(request, LimitedRequest.class) == null;
      if (isBare && request.getAttribute(QUOTA) instanceof Quota quota) {
        count(quota, request, response, chain);
      } else {
        chain.doFilter(request, response);
      }
      return;
    }
    long declared = request.getContentLengthLong();
    long limit = mayHaveBody(request) ? limits.of(request, paths) : 0;
    if (limit == 0 || (declared >= 0 && declared <= limit)) {
      // The container reads no more than was declared.
      chain.doFilter(request, response);
    } else if (declared > limit) {
      problems.send(request, response, Quota.problem(limit));
    } else {
      var quota = new Quota(limit, request, response, problems);
      request.setAttribute(QUOTA, quota);
      count(quota, request, response, chain);
    }
  }

  /** An HTTP/2 request need not say whether it has a body. */
  static boolean mayHaveBody(HttpServletRequest request) {
    long declared = request.getContentLengthLong();
    return declared >= 0
        ? declared > 0
        : !request.getProtocol().startsWith("HTTP/1")
            || request.getHeader(HttpHeaders.TRANSFER_ENCODING) != null;
  }

  private static void count(
      Quota quota, HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    try {
      chain.doFilter(new LimitedRequest(request, quota), response);
    } catch (IOException | ServletException | RuntimeException failure) {
      if (!ServerExchange.of(request).bodyRefused) {
        throw failure;
      }
    }
  }
}
