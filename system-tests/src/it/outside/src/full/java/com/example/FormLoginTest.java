package com.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import jakarta.servlet.http.HttpSessionEvent;
import jakarta.servlet.http.HttpSessionListener;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.function.RouterFunctions;
import org.springframework.web.servlet.function.ServerResponse;

/** An application with a form log-in, run with Plinth's auto-configurations and without them. */
class FormLoginTest {
  private static final HttpClient http = HttpClient.newHttpClient();
  private static ConfigurableApplicationContext with;
  private static ConfigurableApplicationContext without;

  /** It is no component, so that the other tests' application does not find it. */
  @EnableAutoConfiguration
  static class Site implements HttpSessionListener {
    final AtomicInteger sessions = new AtomicInteger();

    @Bean
    SecurityFilterChain chain(HttpSecurity http) throws Exception {
      return http.authorizeHttpRequests(
              rules -> rules.requestMatchers("/open/**").permitAll().anyRequest().authenticated())
          .formLogin(Customizer.withDefaults())
          .build();
    }

    @Bean
    RouterFunction<ServerResponse> routes() {
      return RouterFunctions.route()
          .GET(
              "/open/crash",
              request -> {
                throw new IllegalStateException("s3cret");
              })
          .GET("/open/limited", request -> ServerResponse.ok().build())
          .build();
    }

    @Override
    public void sessionCreated(HttpSessionEvent event) {
      sessions.incrementAndGet();
    }

    @Override
    public void sessionDestroyed(HttpSessionEvent event) {
      sessions.decrementAndGet();
    }
  }

  @BeforeAll
  static void start() {
    without =
        run(
            "spring.autoconfigure.exclude="
                + ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
                    .filter(name -> name.startsWith("dev.plinth"))
                    .collect(Collectors.joining(",")));
    with =
        run(
            "plinth.http.rate-limit.rules[0].path=/open/limited",
            "plinth.http.rate-limit.rules[0].limit=1");
  }

  private static ConfigurableApplicationContext run(String... settings) {
    return new SpringApplicationBuilder(Site.class)
        .properties(
            "server.port=0",
            "server.address=127.0.0.1",
            "server.shutdown=immediate",
            "spring.security.user.name=bob",
            "spring.security.user.password=pw")
        .properties(settings)
        .run();
  }

  @AfterAll
  static void stop() {
    with.close();
    without.close();
  }

  private static HttpResponse<String> send(
      ConfigurableApplicationContext app, String line, String form, String... headers)
      throws Exception {
    String[] parts = line.split(" ");
    String port = app.getEnvironment().getProperty("local.server.port");
    return http.send(
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + parts[1]))
            .method(parts[0], HttpRequest.BodyPublishers.ofString(form))
            .header("Content-Type", "application/x-www-form-urlencoded")
            .headers(headers)
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private static String cookieOf(HttpResponse<String> response) {
    return response.headers().firstValue("Set-Cookie").orElseThrow().split(";")[0];
  }

  private static String logIn(ConfigurableApplicationContext app) throws Exception {
    HttpResponse<String> form = send(app, "GET /login", "", "Accept", "text/html");
    String token = form.body().replaceFirst("(?s).*name=\"_csrf\"[^>]*value=\"([^\"]+).*", "$1");
    return cookieOf(
        send(
            app,
            "POST /login",
            "username=bob&password=pw&_csrf=" + token,
            "Cookie",
            cookieOf(form)));
  }

  /** The status, and then where the answer leads or what kind of body it has. */
  private static String outcome(
      ConfigurableApplicationContext app, String line, String accept, String mode, boolean loggedIn)
      throws Exception {
    String cookie = loggedIn ? logIn(app) : "a=b";
    HttpResponse<String> answer =
        send(app, line, "_csrf=stale", "Accept", accept, "Sec-Fetch-Mode", mode, "Cookie", cookie);
    String kind =
        answer.body().contains("Whitelabel Error Page")
            ? "page"
            : answer.headers().firstValue("Content-Type").orElse("nothing");
    return answer.statusCode()
        + " "
        + answer
            .headers()
            .firstValue("Location")
            .map(location -> URI.create(location).getPath().split(";")[0])
            .orElse(kind);
  }

  @ParameterizedTest
  @CsvSource({
    "POST /login,cors,false,302 /login",
    "POST /login,navigate,false,302 /login",
    "POST /logout,navigate,false,302 /login",
    "GET /private,navigate,false,302 /login",
    "GET /open/crash,navigate,false,302 /login",
    "POST /private,navigate,true,403 page",
    "GET /nowhere,navigate,true,404 page",
    "GET /open/crash,navigate,true,500 page"
  })
  void aBrowserGetsWhatItGotWithoutPlinth(
      String line, String mode, boolean loggedIn, String expected) throws Exception {
    assertThat(outcome(without, line, "text/html", mode, loggedIn)).isEqualTo(expected);
    assertThat(outcome(with, line, "text/html", mode, loggedIn)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "POST /login,application/json,false,403",
    "POST /private,text/html,true,403",
    "GET /open/crash,text/html,false,500",
    "GET /nowhere,text/html,true,404"
  })
  void otherCallersGetProblemJson(String line, String accept, boolean loggedIn, int status)
      throws Exception {
    assertThat(outcome(with, line, accept, "cors", loggedIn))
        .isEqualTo(status + " application/problem+json");
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void aCrashThatEndsInARedirectIsStillAFailure(CapturedOutput output) throws Exception {
    assertThat(outcome(with, "GET /open/crash", "text/html", "navigate", false))
        .isEqualTo("302 /login");

    await()
        .untilAsserted(
            () ->
                assertThat(output.getOut().lines())
                    .filteredOn(line -> line.contains("/open/crash") && line.contains("302"))
                    .isNotEmpty()
                    .allMatch(line -> line.contains("ERROR")));
  }

  @Test
  void aRateLimitsRefusalIsNotRedirectedAndLeavesNoSession() throws Exception {
    assertThat(outcome(with, "GET /open/limited", "text/html", "navigate", false))
        .startsWith("200");
    int before = with.getBean(Site.class).sessions.get();
    assertThat(outcome(with, "GET /open/limited", "text/html", "navigate", false))
        .isEqualTo("429 application/problem+json");
    assertThat(with.getBean(Site.class).sessions).hasValue(before);
    assertThat(outcome(with, "GET /open/limited", "text/html", "navigate", true))
        .isEqualTo("429 page");
  }
}
