package dev.plinth.httpmw.internal.redis;

import static dev.plinth.internal.settings.InvalidSettingException.require;

import dev.plinth.internal.compat.LibraryType;
import dev.plinth.internal.conventions.Telemetries;
import dev.plinth.internal.settings.Durations;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.metrics.Meter;
import java.time.Duration;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.context.ApplicationContext;
import org.springframework.data.redis.connection.RedisConnectionFactory;

/** Finds the application's Redis for a setting that asks for it. */
public record RedisSettings(ApplicationContext context, Duration timeout) {
  public enum Store {
    MEMORY,
    REDIS
  }

  /** The {@code use} is asked for only once the classes of Redis are known to be present. */
  public GuardedRedis connect(String property, Supplier<RedisUse> use) {
    require(
        LibraryType.REDIS.beans(context).findAny().isPresent(),
        property,
        "is redis, but the application has no connection to Redis",
        "Add spring-boot-starter-data-redis, and set spring.data.redis.*");
    String service =
        Stream.of("spring.application.name", "plinth.telemetry.service-name", "OTEL_SERVICE_NAME")
            .map(name -> context.getEnvironment().getProperty(name, "").strip())
            .filter(name -> !name.isEmpty())
            .findFirst()
            .orElse("application");
    Durations.within(
        "plinth.http.redis-timeout", timeout, Duration.ofMillis(1), Duration.ofMinutes(1));
    OpenTelemetry telemetry = Telemetries.find(context.getBeanProvider(OpenTelemetry.class));
    Meter meter = telemetry.getMeter("dev.plinth.httpmw");
    var redis =
        new GuardedRedis(
            context.getBean(RedisConnectionFactory.class), service, timeout, use.get(), meter);
    context.getBeanProvider(RedisHealth.class).ifAvailable(health -> health.add(redis));
    return redis;
  }
}
