package dev.plinth.httpmw;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.plinth.rbac.PermissionProvider;
import dev.plinth.testing.Redis;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.data.redis.autoconfigure.DataRedisAutoConfiguration;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ApplicationContext;

/** A Redis user whose ACL refuses a command that Plinth needs. */
class RedisAclTest {
  private static Redis redis;

  @BeforeAll
  static void start() throws IOException {
    redis = new Redis();
  }

  @AfterAll
  static void stop() throws IOException {
    redis.close();
  }

  private static void setAcl(String rules) throws IOException {
    try (var admin = new Socket(InetAddress.getLoopbackAddress(), redis.port)) {
      String command = "ACL SETUSER app reset on >secret " + rules + "\r\n";
      admin.getOutputStream().write(command.getBytes(UTF_8));
      assertThat(new String(admin.getInputStream().readNBytes(3), UTF_8)).isEqualTo("+OK");
    }
  }

  private static String url() {
    return "spring.data.redis.url=redis://app:secret@127.0.0.1:" + redis.port;
  }

  private static String health(ApplicationContext context) {
    return context.getBean("plinthRedisHealthIndicator", HealthIndicator.class).health().toString();
  }

  @ParameterizedTest
  @CsvSource({
    "~* +@all -time,                            DOWN, ok,              command refused",
    "~* +@all -evalsha,                         DOWN, ok,              command refused",
    "~* +@all -get,                             DOWN, command refused, command refused",
    "~* +@all -set -setex -psetex,              DOWN, command refused, command refused",
    "~* +@all -del,                             DOWN, command refused, ok",
    "~other:* +@all,                            DOWN, command refused, command refused",
    "~plinth:application:* +ping +hello +eval +evalsha +time +get +set +setex +psetex +del, UP, ok, ok"
  })
  void healthTellsOfARefusalBeforeAnyRequest(
      String rules, String status, String cache, String limit) throws IOException {
    setAcl(rules);
    Service.runner()
        .withConfiguration(AutoConfigurations.of(DataRedisAutoConfiguration.class))
        .withBean(PermissionProvider.class, () -> (identity, resource) -> 0)
        .withPropertyValues(
            url(),
            "plinth.http.rate-limit.limit=1",
            "plinth.http.rate-limit.store=redis",
            "plinth.http.auth.enabled=true",
            "plinth.http.auth.permission-cache.ttl=1m",
            "plinth.http.auth.permission-cache.store=redis")
        .run(
            context ->
                assertThat(health(context))
                    .startsWith(status)
                    .containsPattern("permission-cache=\\{[^}]*state=" + cache)
                    .containsPattern("rate-limit=\\{[^}]*state=" + limit));
  }

  @Test
  void healthStaysDownUntilEveryCommandIsAllowedAgain() throws IOException {
    setAcl("~* +@all");
    try (Service service =
        Service.run(
            List.of(Endings.class),
            url(),
            "spring.autoconfigure.exclude=",
            "plinth.http.trusted-proxies=127.0.0.1",
            "plinth.http.rate-limit.limit=1",
            "plinth.http.rate-limit.store=redis")) {
      assertThat(service.get("/items/1").status()).isEqualTo(200);
      setAcl("~* +@all -set");
      assertThat(service.get("/items/1", "X-Forwarded-For: 192.0.2.1").status()).isEqualTo(200);

      // The first address is over its limit, so its requests need no SET and would succeed.
      await()
          .during(Duration.ofMillis(1_200))
          .until(
              () ->
                  service.get("/items/1").status() == 200
                      && health(service.context()).startsWith("DOWN"));
      assertThat(service.linesSaying("Redis is back")).isEmpty();
      assertThat(service.lines)
          .filteredOn(line -> line.get("level").equals("ERROR"))
          .singleElement()
          .asString()
          .contains("Redis refuses a command", "TIME", "plinth:application:*");

      setAcl("~* +@all");
      await().until(() -> health(service.context()).startsWith("UP"));
      assertThat(service.get("/items/1").status()).isEqualTo(429);
    }
  }
}
