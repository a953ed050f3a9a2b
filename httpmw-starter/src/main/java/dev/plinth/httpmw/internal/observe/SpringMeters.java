package dev.plinth.httpmw.internal.observe;

import static java.util.stream.Collectors.toSet;

import dev.plinth.internal.tracing.ServerSpans;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.env.Environment;

/**
 * What becomes of Spring's own meters of requests.
 *
 * @param name that of its timer
 * @param keep true to export them, false to do without, null to keep them in Micrometer alone
 * @param observed whether Plinth measures requests; if not, Spring's meters are left as they are
 */
public record SpringMeters(String name, @Nullable Boolean keep, boolean observed) {
  public static SpringMeters of(ObserveProperties settings, Environment environment) {
    String name =
        environment.getProperty(
            "management.observations.http.server.requests.name", "http.server.requests");
    return new SpringMeters(name, settings.keepSpringMetrics(), settings.enabled());
  }

  public boolean denies(String meter) {
    return observed && Boolean.FALSE.equals(keep) && withActive(name).anyMatch(meter::endsWith);
  }

  public ServerSpans.DuplicateMeters duplicates() {
    if (!observed) {
      return new ServerSpans.DuplicateMeters(Set.of());
    }
    // Under OpenTelemetry's conventions, Spring's timer has the very name of Plinth's histogram.
    Stream<String> same = withActive("http.server.request.duration");
    Stream<String> all = Boolean.TRUE.equals(keep) ? same : Stream.concat(same, withActive(name));
    return new ServerSpans.DuplicateMeters(all.collect(toSet()));
  }

  private static Stream<String> withActive(String timer) {
    return Stream.of(timer, timer + ".active");
  }
}
