package dev.plinth.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.context.properties.bind.Name;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.OriginTrackedMapPropertySource;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.mock.env.MockEnvironment;

class SettingsTest {
  @ConfigurationProperties("plinth.x")
  record Sample(
      @DefaultValue("30s") Duration timeout,
      @DefaultValue("none") String name,
      @DefaultValue List<String> items,
      @DefaultValue("3") int count) {}

  private final StandardEnvironment environment = new StandardEnvironment();

  private Sample bind(
      Map<String, Object> commandLine,
      Map<String, Object> variables,
      Map<String, String> plain,
      Map<String, Object> file) {
    var sources = environment.getPropertySources();
    sources.addFirst(new MapPropertySource("commandLine", commandLine));
    sources.replace(
        "systemEnvironment", new SystemEnvironmentPropertySource("systemEnvironment", variables));
    sources.addLast(new OriginTrackedMapPropertySource("file", file));
    return new Settings(environment, plain, property -> property).bind(Sample.class);
  }

  @Test
  void plainVariablesRankBetweenThePlinthSpellingAndFiles() {
    Map<String, String> plain = Map.of("plinth.x.name", "plain");
    Map<String, Object> file = Map.of("plinth.x.name", "file");
    Map<String, Object> spelled = Map.of("PLINTH_X_NAME", "spelled");
    assertThat(bind(Map.of(), Map.of(), Map.of(), file).name()).isEqualTo("file");
    assertThat(bind(Map.of(), Map.of(), plain, file).name()).isEqualTo("plain");
    assertThat(bind(Map.of(), spelled, plain, file).name()).isEqualTo("spelled");
    assertThat(bind(Map.of("plinth.x.name", "line"), spelled, plain, file).name())
        .isEqualTo("line");
  }

  @Test
  void aBlankValueCountsAsUnset() {
    assertThat(
            bind(
                    Map.of("plinth.x.name", ""),
                    Map.of("PLINTH_X_NAME", " "),
                    Map.of(),
                    Map.of("plinth.x.name", " file "))
                .name())
        .isEqualTo("file");
    assertThat(
            bind(
                Map.of(),
                Map.of(),
                Map.of(),
                Map.of(
                    "plinth.x.name",
                    "${missing:}",
                    "plinth.x.timeout",
                    "",
                    "plinth.x.count",
                    "",
                    "plinth.x.items",
                    "${missing:}")))
        .isEqualTo(new Sample(Duration.ofSeconds(30), "none", List.of(), 3));
  }

  @Test
  void anEmptyListInAProfileEmptiesTheList() {
    environment
        .getPropertySources()
        .addLast(new OriginTrackedMapPropertySource("profile", Map.of("plinth.x.items", "")));
    assertThat(bind(Map.of(), Map.of(), Map.of(), Map.of("plinth.x.items[0]", "a")).items())
        .isEmpty();
  }

  @Test
  void aDurationNeedsItsUnitUnlessItIsZero() {
    assertThat(bind(Map.of("plinth.x.timeout", 0), Map.of(), Map.of(), Map.of()).timeout())
        .isZero();
    for (Object bare : List.of(30, "30", " 30 ", "${missing:30}")) {
      assertThatThrownBy(() -> bind(Map.of("plinth.x.timeout", bare), Map.of(), Map.of(), Map.of()))
          .rootCause()
          .hasMessage(
              "plinth.x.timeout is \"30\", a duration with no unit. Add the unit, as in 30s or 30ms.");
    }
  }

  @ConfigurationProperties("plinth.y")
  record Named(Map<String, One> services) {
    record One(String baseUrl) {}
  }

  @Test
  void aVariableForAnEntryOfSeveralWordsIsUnknownUnlessAFileNamesTheEntry() {
    var environment = new StandardEnvironment();
    environment
        .getPropertySources()
        .addLast(new MapPropertySource("file", Map.of("plinth.y.services.old-one.base-url", "a")));
    environment
        .getPropertySources()
        .replace(
            "systemEnvironment",
            new SystemEnvironmentPropertySource(
                "systemEnvironment",
                Map.of(
                    "PLINTH_Y_SERVICES_OLD_ONE_BASE_URL",
                    "b",
                    "PLINTH_Y_SERVICES_NEW_ONE_BASE_URL",
                    "c",
                    "PLINTH_Y_SERVICES_SHORT_BASE_URL",
                    "d")));

    assertThat(new KnownKeys("plinth.y").add(Named.class).given(environment))
        .filteredOn(key -> key.known() == null)
        .extracting(KnownKeys.Given::value)
        .containsExactly("c");
    assertThat(new Settings(environment).bind(Named.class).services().values())
        .extracting(Named.One::baseUrl)
        .contains("b", "d")
        .doesNotContain("c");
  }

  @ConfigurationProperties("plinth.z")
  record Renamed(@Name("wait") Duration waiting) {}

  @Test
  void aKeyThatAnAnnotationRenamesIsKnownByThatName() {
    var environment =
        new MockEnvironment()
            .withProperty("plinth.z.wait", "1s")
            .withProperty("plinth.z.waiting", "2s");
    ConfigurationPropertySources.attach(environment);

    assertThat(new KnownKeys("plinth.z").add(Renamed.class).given(environment))
        .filteredOn(key -> key.known() == null)
        .extracting(KnownKeys.Given::name)
        .containsExactly("plinth.z.waiting");
  }
}
