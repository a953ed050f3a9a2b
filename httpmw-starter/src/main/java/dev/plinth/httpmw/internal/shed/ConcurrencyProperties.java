package dev.plinth.httpmw.internal.shed;

import static dev.plinth.internal.settings.InvalidSettingException.require;
import static java.util.Objects.requireNonNull;

import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.httpmw.internal.body.MinimumRate;
import dev.plinth.internal.compat.LibraryType;
import dev.plinth.internal.settings.Durations;
import dev.plinth.logz.Logz;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.bind.Name;
import org.springframework.core.env.Environment;
import org.springframework.util.unit.DataSize;

/**
 * How many requests are handled at once.
 *
 * @param limit the most at once; none unless set
 * @param waiting how long a request waits for a place before it gets 503
 * @param skipPaths paths that need no place
 * @param minBodyRate the least that a request with a place must send of its body each second, or it
 *     gets 408; 0 is no minimum
 * @param minBodyRateGrace how long the service waits for a body before that minimum applies
 */
public record ConcurrencyProperties(
    @Nullable Integer limit,
    @Name("wait") @DefaultValue("100ms") Duration waiting,
    @DefaultValue List<String> skipPaths,
    @DefaultValue("240B") DataSize minBodyRate,
    @DefaultValue("5s") Duration minBodyRateGrace) {
  private static final String PREFIX = "plinth.http.concurrency";

  public Places newPlaces(Environment environment) {
    int most = requireNonNull(limit);
    require(
        most > 0,
        PREFIX + ".limit",
        "is " + most,
        "Set it to 1 or more, or remove it for no limit");
    Durations.within(PREFIX + ".wait", waiting, Duration.ZERO, Duration.ofSeconds(10));
    Places places = new Places(most, waiting);
    int threads =
        Binder.get(environment).bind("server.tomcat.threads.max", Integer.class).orElse(200);
    long needed = (long) most + (waiting.isZero() ? 0 : places.maxWaiting);
    if (LibraryType.TOMCAT.isPresent() && !hasVirtualThreads(environment) && needed >= threads) {
      Logz.of("dev.plinth.httpmw")
          .warn(
              PREFIX
                  + ".limit and those who wait for it can take "
                  + needed
                  + " threads, and Tomcat has "
                  + threads
                  + ", so probes may have to queue; lower the limit, or raise server.tomcat.threads.max");
    }
    return places;
  }

  private static boolean hasVirtualThreads(Environment environment) {
    return Runtime.version().feature() >= 21
        && environment.getProperty("spring.threads.virtual.enabled", Boolean.class, false);
  }

  /** Checks the settings. Returns null if bodies may arrive at any rate. */
  public @Nullable MinimumRate minimumRate() {
    require(
        !minBodyRate.isNegative(),
        PREFIX + ".min-body-rate",
        "is " + minBodyRate,
        "Set it to a size such as 240B, or to 0 for no minimum");
    Durations.within(
        PREFIX + ".min-body-rate-grace",
        minBodyRateGrace,
        Duration.ofMillis(100),
        Duration.ofHours(1));
    long bytes = minBodyRate.toBytes();
    return bytes == 0 ? null : new MinimumRate(bytes, minBodyRateGrace);
  }

  public Exemptions skipped(RequestPaths paths) {
    return Exemptions.parse(PREFIX + ".skip-paths", skipPaths, paths);
  }
}
