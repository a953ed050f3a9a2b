package dev.plinth.httpmw.internal.ratelimit;

import static dev.plinth.internal.settings.InvalidSettingException.require;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.PathRule;
import dev.plinth.httpmw.internal.redis.GuardedRedis;
import dev.plinth.httpmw.internal.redis.RedisSettings;
import dev.plinth.internal.settings.Durations;
import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.rbac.internal.Keys;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The checked limits, each with its store. The rules come first, and the general limit last. */
public final class Limits implements AutoCloseable {
  private static final String PREFIX = RateLimitProperties.PREFIX;

  final List<Limit> all = new ArrayList<>();
  private final RateLimitProperties settings;
  private final RedisSettings redis;
  private @Nullable GuardedRedis connected;

  public Limits(RateLimitProperties settings, RedisSettings redis) {
    this.settings = settings;
    this.redis = redis;
    if (!settings.enabled()) {
      return;
    }
    settings.rules().forEach(rule -> all.add(read(PREFIX + ".rules[" + all.size() + "]", rule)));
    Integer most = settings.limit();
    if (most != null) {
      all.add(new Limit(null, most, settings.key(), "", store(PREFIX, most, settings.window())));
    }
  }

  private Limit read(String property, RateLimitProperties.Rule rule) {
    String path = rule.path();
    Integer most = rule.limit();
    if (path == null || most == null) {
      throw new InvalidSettingException(property, "lacks its path or its limit", "Give both");
    }
    PathRule paths = PathRule.parse(property + ".path", path);
    Duration window = requireNonNullElse(rule.window(), settings.window());
    RateLimitProperties.Key key = requireNonNullElse(rule.key(), settings.key());
    String name = requireNonNullElse(paths.method(), "") + paths.pattern().getPatternString();
    String prefix =
        "rule:"
            + Keys.escape(name)
            + ":"
            + window.toMillis()
            + ":"
            + key.name().toLowerCase(Locale.ROOT)
            + ":";
    require(
        all.stream().noneMatch(other -> other.prefix().equals(prefix)),
        property,
        "has the path, window and key of an earlier rule",
        "Remove one of the two");
    return new Limit(paths, most, key, prefix, store(property, most, window));
  }

  private RateStore store(String property, int most, Duration window) {
    require(
        most > 0,
        property + ".limit",
        "is " + most,
        "Set it to 1 or more, or remove it for no limit");
    Durations.within(property + ".window", window, Duration.ofMillis(1), Duration.ofDays(31));
    RateStore memory = new MemoryRateStore(most, window, System::nanoTime);
    if (settings.store() == RedisSettings.Store.MEMORY) {
      return memory;
    }
    if (connected == null) {
      connected = redis.connect(PREFIX + ".store", () -> RedisRateStore.USE);
    }
    RateStore shared = new RedisRateStore(connected, most, window);
    if (settings.onFailure() == RateLimitProperties.OnFailure.ALLOW) {
      return shared;
    }
    return key -> {
      RateStore.Verdict verdict = shared.admit(key);
      return verdict != null ? verdict : memory.admit(key);
    };
  }

  @Override
  public void close() {
    if (connected != null) {
      connected.close();
    }
  }
}
