package dev.plinth.httpmw.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.httpauth.Authenticated;
import dev.plinth.httpauth.Guarded;
import dev.plinth.httpmw.Service;
import dev.plinth.rbac.Authorizer;
import dev.plinth.rbac.Identity;
import dev.plinth.rbac.Permissions;
import jakarta.servlet.Filter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.context.runner.WebApplicationContextRunner;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.boot.web.servlet.RegistrationBean;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.context.annotation.Bean;
import org.springframework.core.OrderComparator;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class FilterAutoConfigurationTest {
  private static List<String> filters(WebApplicationContextRunner runner) {
    var names = new ArrayList<String>();
    runner.run(
        context ->
            context.getBeansOfType(ServletContextInitializer.class).entrySet().stream()
                .filter(bean -> bean.getValue() instanceof RegistrationBean)
                .sorted(Map.Entry.comparingByValue(OrderComparator.INSTANCE))
                .forEach(bean -> names.add(bean.getKey().replaceAll("plinth|Filter", ""))));
    names.remove("SpringSecurity");
    return names;
  }

  private static WebApplicationContextRunner configured() {
    return Service.runner()
        .withPropertyValues(
            "plinth.http.cors.allowed-origins=*",
            "plinth.http.auth.jwt.secret=" + Service.SECRET,
            "plinth.http.timeout=1s",
            "plinth.http.rate-limit.limit=1");
  }

  @Test
  void someAreOnByDefaultAndTheRestOnceConfigured() {
    assertThat(filters(Service.runner()))
        .containsExactly("Context", "RequestId", "Observe", "Recover", "Enrich");
    assertThat(filters(configured()))
        .containsExactly(
            "Context",
            "RequestId",
            "Observe",
            "Recover",
            "Cors",
            "RateLimit",
            "Deadline",
            "Authenticate",
            "Enrich");
  }

  @ParameterizedTest
  @CsvSource({
    "request-id,RequestId",
    "observe,Observe",
    "recover,Recover",
    "cors,Cors",
    "rate-limit,RateLimit",
    "auth,Authenticate"
  })
  void eachCanBeSwitchedOffOrReplaced(String feature, String name) {
    assertThat(
            filters(configured().withPropertyValues("plinth.http." + feature + ".enabled=false")))
        .doesNotContain(name)
        .contains("Context");
    Filter own = (request, response, chain) -> {};
    configured()
        .withBean("plinth" + name + "Filter", Filter.class, () -> own)
        .run(context -> assertThat(context.getBean("plinth" + name + "Filter")).isSameAs(own));
  }

  /** Spring AOT fixes the bean definitions at build time, so settings must not change them. */
  @Test
  void switchingAFilterOffLeavesItsBeanDefinitions() {
    Service.runner()
        .withPropertyValues(
            "plinth.http.observe.enabled=false", "plinth.http.recover.enabled=false")
        .run(
            context ->
                assertThat(context.getBeanDefinitionNames())
                    .contains(
                        "plinthObserveFilter",
                        "plinthSpringObservations",
                        "plinthErrorPageListener",
                        "plinthRecoverFilter",
                        "plinthMvcRecovery",
                        "plinthBodySizeFilter",
                        "plinthConcurrencyFilter",
                        "plinthDeadlineFilter"));
    Service.runner().run(context -> assertThat(context).hasBean("plinthRefusalFilter"));
  }

  @Test
  void thereAreNoneWithoutAWebServer() {
    new ApplicationContextRunner()
        .withConfiguration(
            AutoConfigurations.of(
                HttpBaseAutoConfiguration.class,
                ObserveAutoConfiguration.class,
                AuthSettingsAutoConfiguration.class,
                PermissionsAutoConfiguration.class))
        .run(
            context ->
                assertThat(context)
                    .doesNotHaveBean(FilterRegistrationBean.class)
                    .hasSingleBean(Permissions.class));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "trusted-proxies=proxy.example",
        "trusted-proxies=10.0.0.0/33",
        "observe.skip-paths=health",
        "observe.skip-paths=/a/{",
        "cors.allowed-origins=app.example.com",
        "cors.allowed-origins=https://a.example/app",
        "cors.max-age=600",
        "cors.allowed-methods=GET POST",
        "auth.jwt.secret=s3cret",
        "auth.jwt.secret=",
        "auth.jwt.secret=${A_VARIABLE_THAT_IS_NOT_SET_ANYWHERE}",
        "auth.jwt.audience=",
        "auth.jwt.clock-skew=1h",
        "auth.public-paths=FETCH /a",
        "auth.enabled=",
        "auth.jwt=s3cret"
      })
  void aBadValueStopsTheStartAndNamesItsProperty(String setting) {
    assertThat(
            Service.refusal(
                "plinth.http.cors.allowed-origins=*",
                "plinth.http.auth.jwt.secret=" + Service.SECRET,
                "plinth.http." + setting))
        .startsWith("plinth.http." + setting.substring(0, setting.indexOf('=')))
        .doesNotContain("s3cret");
  }

  @Test
  void aMissingSecretNeverOpensTheService() {
    assertThat(Service.refusal("plinth.http.auth.jwt.secrte=s3cret"))
        .contains("the nearest is plinth.http.auth.jwt.secret.")
        .doesNotContain("s3cret");
    assertThat(Service.refusal("plinth.http.auth.public-paths=/health"))
        .contains("no way to verify a token");
    assertThat(Service.refusal("plinth.http.auth.jwt.issuer=me"))
        .contains("no way to verify a token");
    assertThat(Service.refusal("plinth.http.auth=")).contains("is blank");
  }

  @ParameterizedTest
  @CsvSource({
    "PLINTH_HTTP_AUTH_PUBLIC_PATHS,/a,true",
    "PLINTH_HTTP_AUTH_PUBLICPATHS_0,/a,true",
    "PLINTH_HTTP_AUTH_JWT_CLOCK_SKEW,5s,true",
    "PLINTH_HTTP_AUTH_JWT_SECRET,'',false",
    "PLINTH_HTTP_AUTH_JWT_ISUER,me,false"
  })
  void variablesAreHeldToTheSameRules(String name, String value, boolean starts) {
    configured()
        .withInitializer(
            context ->
                context
                    .getEnvironment()
                    .getPropertySources()
                    .addFirst(
                        new SystemEnvironmentPropertySource(
                            "test-systemEnvironment", Map.of(name, value))))
        .run(context -> assertThat(context.getStartupFailure() == null).isEqualTo(starts));
  }

  private static final Filter API_KEYS =
      (request, response, chain) -> {
        Authenticated.accept(request, "robot", Map.of());
        chain.doFilter(request, response);
      };

  static class Plain {
    @Bean
    Filter plinthAuthenticateFilter() {
      return API_KEYS;
    }
  }

  static class Registered {
    @Bean
    FilterRegistrationBean<Filter> plinthAuthenticateFilter() {
      return new FilterRegistrationBean<>(API_KEYS);
    }
  }

  static class Late {
    @Bean
    @Order(0)
    Filter plinthAuthenticateFilter() {
      return API_KEYS;
    }
  }

  static class NoRobots implements Authorizer {
    @Override
    public boolean allows(Identity identity, String route, String method) {
      return false;
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Plain.class, Registered.class, Late.class})
  void aReplacementTakesThePlaceOfPlinthsOrFailsClosed(Class<?> own) {
    try (Service service =
        Service.run(List.of(Guarded.class, own, NoRobots.class), "plinth.http.auth.enabled=true")) {
      assertThat(service.get("/private").status()).isEqualTo(own == Late.class ? 500 : 403);
    }
  }

  static class OwnLimiter {
    @Bean
    Filter plinthRateLimitFilter() {
      return (request, response, chain) ->
          response.getWriter().write(Identity.current().map(Identity::uid).orElse("no one"));
    }
  }

  @Test
  void anyOtherRunsWhereBootPutsIt() {
    try (Service service =
        Service.run(List.of(OwnLimiter.class), "plinth.http.auth.jwt.secret=" + Service.SECRET)) {
      assertThat(service.get("/", service.bearer("bob", Map.of())).body()).isEqualTo("bob");
    }
  }
}
