package dev.plinth.httpmw.internal.body;

import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.httpmw.internal.Sweeper;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.internal.compat.LibraryType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Lets a filter limit the time that the rest of the chain waits for the request's body. */
public final class BodyTimeouts {
  private final ProblemWriter problems;
  private final Sweeper<BodyTimer> reading =
      new Sweeper<>("plinth-body-timeouts", BodyTimer::check);

  public BodyTimeouts(ProblemWriter problems) {
    this.problems = problems;
  }

  /** Runs the chain under the limit, in addition to any limit that an earlier filter has set. */
  public void proceed(
      ReadLimit limit, HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (!BodySizeFilter.mayHaveBody(request)) {
      chain.doFilter(request, response);
      return;
    }
    HttpServletRequest timed = request;
    BodyTimer timer = BodyTimer.of(request);
    if (timer == null) {
      timer = new BodyTimer(request, response, problems, reading);
      if (!LibraryType.TOMCAT.isPresent() || !TomcatTimedInput.install(request)) {
        timed = new TimedRequest(request, timer);
      } else if (TimedFormRequest.isForm(request)) {
        timed = new TimedFormRequest(request, timer);
      }
    }
    timer.add(limit);
    try {
      chain.doFilter(timed, response);
    } catch (IOException | ServletException | RuntimeException failure) {
      if (!ServerExchange.of(request).bodyRefused) {
        throw failure;
      }
    }
  }
}
