package dev.plinth.httpmw.internal.deadline;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.plinth.context.Deadline;
import dev.plinth.context.internal.DeadlineKey;
import dev.plinth.httpmw.internal.ChainFilter;
import dev.plinth.httpmw.internal.PathLimits;
import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.httpmw.internal.body.BodyTimeouts;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.httpmw.internal.recover.Problems;
import dev.plinth.internal.threads.Daemons;
import dev.plinth.logz.Logz;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.regex.Pattern;
import org.springframework.web.context.request.async.WebAsyncUtils;

/** Puts a deadline in the request's context, and answers 504 if it passes with nothing sent. */
public record DeadlineFilter(
    PathLimits limits,
    RequestPaths paths,
    boolean interrupts,
    boolean accepts,
    ProblemWriter problems,
    BodyTimeouts bodies,
    ScheduledExecutorService timer)
    implements ChainFilter {
  private static final Logz log = Logz.of("dev.plinth.httpmw.deadline");
  private static final Problem TOO_LATE = Problem.of(504, "The request was not handled in time.");
  private static final Problem MALFORMED =
      Problem.of(400, DeadlineKey.HEADER + " must be a whole number of milliseconds.");
  private static final Pattern MILLIS = Pattern.compile("[0-9]{1,18}");

  public DeadlineFilter(
      PathLimits limits,
      RequestPaths paths,
      boolean interrupts,
      boolean accepts,
      ProblemWriter problems) {
    this(
        limits,
        paths,
        interrupts,
        accepts,
        problems,
        new BodyTimeouts(problems),
        Daemons.timer("plinth-deadline-", 1));
  }

  @Override
  public void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    Countdown running = Countdown.of(request);
    if (running != null) {
      run(running, request, response, chain);
    } else if (request.getDispatcherType() == DispatcherType.REQUEST) {
      start(request, response, chain);
    } else {
      chain.doFilter(request, response);
    }
  }

  private void start(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    long own = limits.of(request, paths);
    String header = accepts ? request.getHeader(DeadlineKey.HEADER) : null;
    if (header != null && !MILLIS.matcher(header).matches()) {
      problems.send(request, response, MALFORMED);
      return;
    }
    long asked = header == null ? Long.MAX_VALUE : MILLISECONDS.toNanos(Long.parseLong(header));
    boolean isCallers = asked < (own == 0 ? TimeoutOverride.LONGEST.toNanos() : own);
    if (asked == 0) {
      problems.send(request, response, TOO_LATE);
    } else if (own == 0 && !isCallers) {
      chain.doFilter(request, response);
    } else {
      Duration limit = Duration.ofNanos(isCallers ? asked : own);
      // First, so that whoever sees the context's deadline pass finds this one passed too.
      Countdown countdown = new Countdown(limit, request, response, timer, interrupts);
      try (Scope ignored = Deadline.withTimeout(limit);
          Scope alsoIgnored = isCallers ? DeadlineKey.markAsCallers() : Scope.noop()) {
        bodies.proceed(
            () -> countdown.blocks() ? TOO_LATE : null,
            request,
            response,
            (timed, same) -> run(countdown, (HttpServletRequest) timed, response, chain));
      }
    }
  }

  private void run(
      Countdown countdown,
      HttpServletRequest request,
      HttpServletResponse response,
      FilterChain chain)
      throws IOException, ServletException {
    ServerExchange exchange = ServerExchange.of(request);
    try (Countdown.Watch ignored = countdown.interruptWhenMissed()) {
      exchange.proceed(Context.current(), request, new TimedResponse(response, countdown), chain);
    } catch (IOException | ServletException | RuntimeException thrown) {
      if (!countdown.isMissed() || request.isAsyncStarted() || exchange.bodyRefused) {
        throw thrown;
      }
      exchange.failure = Problems.unwrap(thrown);
      log.withContext(exchange.context).error("request failed", exchange.failure);
    }
    if (request.isAsyncStarted()) {
      if (!WebAsyncUtils.getAsyncManager(request).isConcurrentHandlingStarted()) {
        // A plain servlet may complete with no further dispatch in which to answer in its place.
        countdown.answer();
      }
    } else if (exchange.abort() == null && countdown.isMissed() && !response.isCommitted()) {
      countdown.answer();
      problems.send(request, response, TOO_LATE);
    }
  }

  @Override
  public void destroy() {
    timer.shutdownNow();
  }
}
