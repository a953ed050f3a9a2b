package dev.plinth.httpmw;

import dev.plinth.rbac.PermissionProvider;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** The application that {@link AotGuardsIT} builds. It has no guard until settings give it one. */
@EnableAutoConfiguration
@RestController
public class AotApplication {
  private final ApplicationContext context;

  public AotApplication(ApplicationContext context) {
    this.context = context;
  }

  public static void main(String[] arguments) {
    SpringApplication.run(AotApplication.class, arguments);
  }

  /** Grants the permission only once, so that a second success shows the cache. */
  @Bean
  static PermissionProvider firstTimeOnly() {
    var asked = new AtomicInteger();
    return (identity, resource) -> asked.getAndIncrement() == 0 ? 1 : 0;
  }

  /** Has the name of one of Plinth's beans, which must neither remove nor replace it. */
  @Bean
  static HealthIndicator firebaseHealthIndicator() {
    return () -> Health.up().build();
  }

  @RequestMapping({"/private", "/admin", "/orders", "/open/plain", "/open/limited"})
  void answer() {}

  @GetMapping("/open/never")
  CompletableFuture<String> never() {
    return new CompletableFuture<>();
  }

  /** Returns the status of a second request, which is made while this one is being handled. */
  @GetMapping("/open/nested")
  String nested(HttpServletRequest request) throws IOException {
    URI self = URI.create("http://127.0.0.1:" + request.getLocalPort() + "/open/plain");
    return String.valueOf(((HttpURLConnection) self.toURL().openConnection()).getResponseCode());
  }

  @GetMapping("/open/beans")
  String optionalBeans() {
    return Stream.of(
            "tokenVerifier",
            "tokenIssuer",
            "permissionCache",
            "firebaseApp",
            "firebaseHealthIndicator",
            "plinthRedisHealthIndicator")
        .filter(context::containsBean)
        .toList()
        .toString();
  }

  @GetMapping("/open/redis")
  String redisHealth() {
    var indicators = context.getBeansOfType(HealthIndicator.class);
    return indicators.get("plinthRedisHealthIndicator").health().toString();
  }
}
