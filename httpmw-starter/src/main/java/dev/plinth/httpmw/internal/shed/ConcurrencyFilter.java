package dev.plinth.httpmw.internal.shed;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.plinth.httpmw.internal.ChainFilter;
import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.Probes;
import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.httpmw.internal.body.BodyTimeouts;
import dev.plinth.httpmw.internal.body.MinimumRate;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.httpmw.internal.recover.Recovery;
import dev.plinth.internal.conventions.Instruments;
import dev.plinth.logz.Logz;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.Meter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/** Lets a request in only with a place, and sheds it if there is none. */
public final class ConcurrencyFilter implements ChainFilter {
  private static final Logz log = Logz.of("dev.plinth.httpmw.concurrency");
  private static final long BETWEEN_WARNINGS_NANOS = SECONDS.toNanos(10);

  /** From one second to five, so that those who are shed together do not come back together. */
  private static final List<Problem> OVERLOADED =
      IntStream.rangeClosed(1, 5)
          .mapToObj(
              seconds ->
                  Problem.of(503, "The service is overloaded. Try again later.")
                      .withHeader(HttpHeaders.RETRY_AFTER, List.of(Integer.toString(seconds))))
          .toList();

  private final Places places;
  private final @Nullable MinimumRate minimumRate;
  private final BodyTimeouts bodies;
  private final Exemptions skipped;
  private final Probes probes;
  private final ProblemWriter problems;
  private final LongCounter shed;
  private final AtomicLong unreported = new AtomicLong();
  private final AtomicLong warnedNanos = new AtomicLong(System.nanoTime() - BETWEEN_WARNINGS_NANOS);

  public ConcurrencyFilter(
      Places places,
      @Nullable MinimumRate minimumRate,
      Exemptions skipped,
      Probes probes,
      ProblemWriter problems,
      Meter meter) {
    this.places = places;
    this.minimumRate = minimumRate;
    bodies = new BodyTimeouts(problems);
    this.skipped = skipped;
    this.probes = probes;
    this.problems = problems;
    Instruments own = new Instruments(meter);
    shed =
        own.counter("plinth.http.shed", "{request}", "Requests turned away for want of a place.")
            .build();
    var unused =
        own.upDownCounter(
                "plinth.http.places.used",
                "{request}",
                "Requests that hold a place under the concurrency limit.")
            .buildWithCallback(used -> used.record(places.taken()));
  }

  @Override
  public void filter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws IOException, ServletException {
    if (skipped.cover(request) || probes.isOnManagementPort(request) || probes.cover(request)) {
      chain.doFilter(request, response);
      return;
    }
    Places.Place place = places.take(response);
    if (place == null) {
      shed(request, response);
      return;
    }
    try {
      if (minimumRate == null) {
        chain.doFilter(request, response);
      } else {
        bodies.proceed(minimumRate.newLimit(), request, response, chain);
      }
    } finally {
      if (request.isAsyncStarted() && !isEventStream(request, response)) {
        place.holdUntilComplete(request);
      } else {
        place.release();
      }
    }
  }

  /** MVC sets the content type only with the first event, which may be long in coming. */
  private static boolean isEventStream(HttpServletRequest request, HttpServletResponse response) {
    if (request.getAttribute(HandlerMapping.BEST_MATCHING_HANDLER_ATTRIBUTE)
        instanceof HandlerMethod handler) {
      String returned = handler.getMethod().getGenericReturnType().getTypeName();
      if (returned.contains(SseEmitter.class.getName())
          || returned.contains(ServerSentEvent.class.getName())) {
        return true;
      }
    }
    return Recovery.isEventStream(response)
        || (request.getAttribute(HandlerMapping.PRODUCIBLE_MEDIA_TYPES_ATTRIBUTE)
                instanceof Set<?> types
            && types.equals(Set.of(MediaType.TEXT_EVENT_STREAM)));
  }

  private void shed(HttpServletRequest request, HttpServletResponse response) throws IOException {
    ServerExchange exchange = ServerExchange.of(request);
    exchange.shed = true;
    // A limit by user would count this refusal against the address, and ask Redis to do so.
    exchange.pendingCheck = null;
    shed.add(1);
    unreported.incrementAndGet();
    long now = System.nanoTime();
    long last = warnedNanos.get();
    if (now - last >= BETWEEN_WARNINGS_NANOS && warnedNanos.compareAndSet(last, now)) {
      log.warn(
          "requests are being shed",
          "since_last_warning",
          unreported.getAndSet(0),
          "limit",
          places.limit);
    }
    // Not by the application's error page, which is more work.
    problems.write(
        request, response, OVERLOADED.get(ThreadLocalRandom.current().nextInt(OVERLOADED.size())));
  }
}
