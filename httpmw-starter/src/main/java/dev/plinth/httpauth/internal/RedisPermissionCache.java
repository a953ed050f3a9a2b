package dev.plinth.httpauth.internal;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.httpmw.internal.redis.GuardedRedis;
import dev.plinth.httpmw.internal.redis.RedisUse;
import dev.plinth.rbac.PermissionCache;
import java.time.Duration;
import java.util.OptionalLong;

/** Masks in Redis, as decimal text, shared by a service's instances. */
public record RedisPermissionCache(GuardedRedis redis) implements PermissionCache, AutoCloseable {
  /** The check stores with the real {@code ttl}, by which Spring chooses the command. */
  static RedisUse use(Duration ttl) {
    return new RedisUse(
        "permission-cache",
        "GET, SET, SETEX, PSETEX and DEL",
        "rbac:check",
        (template, key) -> {
          template.opsForValue().get(key);
          template.opsForValue().set(key, "0", ttl);
          template.delete(key);
        });
  }

  @Override
  public OptionalLong get(String key) {
    String mask =
        redis.call(
            key, (template, full) -> requireNonNullElse(template.opsForValue().get(full), ""));
    return mask == null || mask.isEmpty()
        ? OptionalLong.empty()
        : OptionalLong.of(Long.parseLong(mask));
  }

  @Override
  public void put(String key, long mask, Duration ttl) {
    redis.call(
        key,
        (template, full) -> {
          template.opsForValue().set(full, Long.toString(mask), ttl);
          return true;
        });
  }

  @Override
  public void remove(String key) {
    if (redis.call(key, (template, full) -> template.delete(full)) == null) {
      throw new IllegalStateException("Redis is down");
    }
  }

  @Override
  public void close() {
    redis.close();
  }
}
