package dev.plinth.httpmw.internal.ratelimit;

import dev.plinth.httpmw.internal.redis.GuardedRedis;
import dev.plinth.httpmw.internal.redis.RedisUse;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.core.script.RedisScript;

/** Counts in Redis, with one script on one key and on Redis's own clock. */
public final class RedisRateStore implements RateStore {
  // The value is "TIME:COUNT " for each entry, oldest first, with times in Unix milliseconds.
  private static final RedisScript<String> ADMIT =
      RedisScript.of(
          """
      local limit, window, slot = tonumber(ARGV[1]), tonumber(ARGV[2]), tonumber(ARGV[3])
      local clock = redis.call('TIME')
      local now = clock[1] * 1000 + math.floor(clock[2] / 1000)
      local times, counts, total = {}, {}, 0
      for time, count in string.gmatch(redis.call('GET', KEYS[1]) or '', '(%d+):(%d+)') do
        if time + window > now then
          times[#times + 1], counts[#counts + 1] = tonumber(time), tonumber(count)
          total = total + count
        end
      end
      local admitted = total < limit
      if admitted then
        local last = #times
        if last == 0 or math.floor(times[last] / slot) < math.floor(now / slot) then
          last = last + 1
        end
        times[last], counts[last] = math.max(now, times[last] or 0), (counts[last] or 0) + 1
        total = total + 1
        local entries = {}
        for i = 1, last do
          entries[i] = string.format('%.0f:%.0f ', times[i], counts[i])
        end
        redis.call('SET', KEYS[1], table.concat(entries), 'PX', ARGV[2])
      end
      return string.format('%s %.0f %.0f', tostring(admitted), math.max(0, limit - total), times[1] + window - now)
      """,
          String.class);

  // The check has no limit, so the script always writes, and a window of one millisecond.
  static final RedisUse USE =
      new RedisUse(
          "rate-limit",
          "EVAL, EVALSHA, TIME, GET and SET",
          "rate:ip:check",
          (template, key) ->
              template.execute(ADMIT, List.of(key), Integer.toString(Integer.MAX_VALUE), "1", "1"));

  private final GuardedRedis redis;
  private final Object[] arguments;

  public RedisRateStore(GuardedRedis redis, int limit, Duration window) {
    this.redis = redis;
    long millis = window.toMillis();
    long slot = (millis + SLOTS - 1) / SLOTS;
    arguments = new Object[] {Integer.toString(limit), Long.toString(millis), Long.toString(slot)};
  }

  @Override
  public @Nullable Verdict admit(String key) {
    String reply =
        redis.call(
            "rate:" + key, (template, full) -> template.execute(ADMIT, List.of(full), arguments));
    if (reply == null) {
      return null;
    }
    String[] parts = reply.split(" ", -1);
    return new Verdict(
        Boolean.parseBoolean(parts[0]), Long.parseLong(parts[1]), Long.parseLong(parts[2]));
  }
}
