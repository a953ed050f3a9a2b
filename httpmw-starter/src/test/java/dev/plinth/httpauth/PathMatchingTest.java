package dev.plinth.httpauth;

import dev.plinth.context.Deadline;
import dev.plinth.httpmw.Service;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.Bean;
import org.springframework.util.AntPathMatcher;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.filter.UrlHandlerFilter;
import org.springframework.web.servlet.config.annotation.PathMatchConfigurer;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.util.pattern.PathPatternParser;

/** Rules and public paths in applications whose MVC matches more than it does by default. */
class PathMatchingTest {
  @RestController
  static class Shop {
    @GetMapping({"/admin/x", "/report", "/orders"})
    String secret() {
      return Guarded.TREASURE;
    }

    @GetMapping("/orders/{id}")
    String order() {
      return "order";
    }

    @GetMapping("/search")
    boolean hasDeadline() {
      return Deadline.remaining().isPresent();
    }
  }

  static class AnyCase implements WebMvcConfigurer {
    @Override
    public void configurePathMatch(PathMatchConfigurer paths) {
      var parser = new PathPatternParser();
      parser.setCaseSensitive(false);
      paths.setPatternParser(parser);
    }

    @Bean
    UrlHandlerFilter trailingSlashes() {
      return UrlHandlerFilter.trailingSlashHandler("/**").wrapRequest().build();
    }
  }

  static class Ant implements WebMvcConfigurer {
    @Override
    @SuppressWarnings("removal")
    public void configurePathMatch(PathMatchConfigurer paths) {
      var matcher = new AntPathMatcher();
      matcher.setCaseSensitive(false);
      matcher.setTrimTokens(true);
      paths.setPatternParser(null).setPathMatcher(matcher);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          AnyCase | /ADMIN/x /Report /REPORT/ /%41dmin/x         | /orders/
          Ant     | /ADMIN/x /admin%20/x /%20report /Report%20   | /orders/%20
          """)
  void whatMvcMatchesIsGuardedAndNoMoreIsOpen(String mvc, String guarded, String notOpen) {
    try (Service service =
        Service.run(
            List.of(Shop.class, mvc.equals("Ant") ? Ant.class : AnyCase.class),
            "plinth.http.auth.jwt.secret=" + Service.SECRET,
            "plinth.http.auth.public-paths=/orders/*",
            "plinth.http.auth.rules[0].path=/admin/**",
            "plinth.http.auth.rules[0].resource=admin",
            "plinth.http.auth.rules[0].bit=0",
            "plinth.http.auth.rules[1].path=GET /report",
            "plinth.http.auth.rules[1].resource=admin",
            "plinth.http.auth.rules[1].bit=0",
            "plinth.http.timeout-overrides[0].path=/search",
            "plinth.http.timeout-overrides[0].timeout=1m")) {
      String admin = service.bearer("root", Map.of("permissions", Map.of("admin", 1)));
      String bob = service.bearer("bob", Map.of());
      var softly = new SoftAssertions();
      for (String path : guarded.split(" ", -1)) {
        softly.assertThat(service.get(path, admin).body()).as(path).isEqualTo(Guarded.TREASURE);
        softly.assertThat(service.get(path, bob).status()).as(path).isEqualTo(403);
      }
      softly.assertThat(service.send("get", "/report", "", bob).status()).isEqualTo(403);
      softly.assertThat(service.get("/orders/7").body()).isEqualTo("order");
      softly.assertThat(service.get(notOpen, bob).body()).isEqualTo(Guarded.TREASURE);
      softly.assertThat(service.get(notOpen).status()).as(notOpen).isEqualTo(401);
      softly.assertThat(service.get("/SEARCH;a", bob).body()).as("a deadline").isEqualTo("true");
      softly.assertAll();
    }
  }
}
