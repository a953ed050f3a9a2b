package dev.plinth.httpmw.internal.redis;

import java.util.function.BiConsumer;
import org.springframework.data.redis.core.StringRedisTemplate;

/**
 * One thing that Plinth keeps in Redis, and how to find out whether Redis allows it.
 *
 * @param name its name in logs, metrics and health
 * @param commands the commands that the Redis user needs for it, as text for a message
 * @param checkKey a key that has the form of the real ones and belongs to no caller
 * @param check runs every one of the commands on the given key, and leaves nothing behind
 */
public record RedisUse(
    String name, String commands, String checkKey, BiConsumer<StringRedisTemplate, String> check) {}
