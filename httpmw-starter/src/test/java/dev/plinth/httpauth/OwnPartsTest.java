package dev.plinth.httpauth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.httpauth.internal.AuthenticateFilter;
import dev.plinth.httpmw.FilterOrder;
import dev.plinth.httpmw.Reply;
import dev.plinth.httpmw.Service;
import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.rbac.Authorizer;
import dev.plinth.rbac.Identity;
import dev.plinth.rbac.PermissionProvider;
import dev.plinth.rbac.Permissions;
import dev.plinth.xerrors.AppException;
import dev.plinth.xerrors.ErrorCode;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.ServletRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

/** An application that brings its own scheme, enricher, provider and authorizer. */
class OwnPartsTest {
  private static final List<String> asked = new CopyOnWriteArrayList<>();

  @RegisterExtension
  static final Service service =
      new Service(
          List.of(Guarded.class, Own.class),
          "plinth.http.auth.enabled=true",
          "plinth.http.auth.public-paths=/open/**",
          "plinth.http.auth.permission-cache.ttl=1h",
          "plinth.http.auth.rules[0].path=GET /files/secret",
          "plinth.http.auth.rules[0].resource=orders",
          "plinth.http.auth.rules[0].bit=1",
          "server.servlet.context-path=/app",
          "server.tomcat.threads.max=1",
          "server.tomcat.threads.min-spare=1");

  static class Own {
    @Bean
    FilterRegistrationBean<Filter> apiKeys() {
      var registration =
          new FilterRegistrationBean<Filter>(
              (request, response, chain) -> {
                String key = ((HttpServletRequest) request).getHeader("X-Key");
                if (key != null) {
                  Authenticated.accept(request, key, Map.of());
                }
                chain.doFilter(request, response);
              });
      registration.setOrder(FilterOrder.AUTHENTICATE - 1);
      return registration;
    }

    @Bean
    IdentityEnricher enricher() {
      return (caller, tenant) ->
          switch (caller.subject()) {
            case "enricher-fails" -> throw AppException.notFound("s3cret");
            case "enricher-null" -> null;
            case "banned" -> throw AppException.of(ErrorCode.PERMISSION_DENIED, "banned");
            default -> Identity.builder(caller.subject()).build();
          };
    }

    @Bean
    PermissionProvider provider() {
      return (identity, resource) -> {
        asked.add("mask " + identity.uid());
        if (identity.uid().equals("provider-fails")) {
          throw AppException.notFound("s3cret");
        }
        return identity.uid().startsWith("admin") ? 2 : 0;
      };
    }

    @Bean
    Authorizer authorizer() {
      return (subject, route, method) -> {
        asked.add(method + " " + route);
        if (subject.uid().equals("authorizer-fails")) {
          throw AppException.notFound("s3cret");
        }
        return !subject.uid().equals("unwanted");
      };
    }

    @Bean
    ServletRegistrationBean<HttpServlet> files() {
      return new ServletRegistrationBean<>(
          new HttpServlet() {
            @Override
            protected void doGet(HttpServletRequest request, HttpServletResponse response) {}
          },
          "/files/*");
    }
  }

  @BeforeEach
  void forget() {
    asked.clear();
  }

  @ParameterizedTest
  @CsvSource({
    "admin,200",
    "bob,403",
    "banned,403",
    "unwanted,403",
    "enricher-fails,500",
    "enricher-null,500",
    "provider-fails,500"
  })
  void eachStageFailsClosed(String key, int status) {
    Reply reply = service.get("/app/orders", "X-Key: " + key);
    assertThat(reply.status()).isEqualTo(status);
    assertThat(reply.body()).doesNotContain("s3cret");
    assertThat(service.get("/app/open/who").body()).isEqualTo("anonymous");
    service.get("/app/orders").problem(401, "UNAUTHENTICATED");
  }

  @Test
  void theAuthorizerIsAskedOnceForEachProtectedRequest() {
    service.send("HEAD", "/app/private/7", "", "X-Key: bob");
    service.get("/app/me/later", "X-Key: bob");
    service.get("/app/files/a", "X-Key: bob");
    service.get("/app/open/who", "X-Key: bob");
    assertThat(asked).containsExactly("GET /private/**", "GET /me/later", "GET /files/*");
    service.get("/app/files/a", "X-Key: unwanted").problem(403, "PERMISSION_DENIED");
    service.get("/app/private", "X-Key: authorizer-fails").problem(500, "INTERNAL");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/app/files/secret",
        "/app/files/secret/",
        "/app/files//secret",
        "/app/files/x/../secret",
        "/app/files/s%65cret;a",
        "/app/files/s%2565cret",
        "/%61pp/files/secret",
        "/x/../app/files/./secret"
      })
  void aPathRuleHoldsForEverySpelling(String path) {
    assertThat(service.send("HEAD", path, "", "X-Key: bob").status()).isEqualTo(403);
    assertThat(service.get(path, "X-Key: admin").status()).isEqualTo(200);
  }

  @Test
  void masksAreCachedUntilInvalidatedAndFailuresNever() {
    Runnable both =
        () ->
            List.of("admin-2", "provider-fails")
                .forEach(key -> service.get("/app/orders", "X-Key: " + key));
    both.run();
    both.run();
    service.bean(Permissions.class).invalidate(Identity.builder("admin-2").build(), "orders");
    both.run();
    assertThat(asked)
        .filteredOn(line -> line.startsWith("mask"))
        .containsExactly(
            "mask admin-2",
            "mask provider-fails",
            "mask provider-fails",
            "mask admin-2",
            "mask provider-fails");
  }

  @Test
  void anOversizedTokenNeverReachesTheVerifier() throws Exception {
    var request = new MockHttpServletRequest("GET", "/");
    request.addHeader("Authorization", "Bearer " + "a".repeat(8193));
    var response = new MockHttpServletResponse();
    new AuthenticateFilter(
            token -> new Authenticated("anyone", Map.of()),
            true,
            true,
            8_192,
            new Exemptions(List.of(), service.bean(RequestPaths.class)),
            "/error",
            service.bean(ProblemWriter.class))
        .doFilter(request, response, (in, out) -> {});
    assertThat(response.getContentAsString()).contains("too long");
  }
}
