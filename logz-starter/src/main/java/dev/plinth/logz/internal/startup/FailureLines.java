package dev.plinth.logz.internal.startup;

import static dev.plinth.internal.settings.InvalidSettingException.require;
import static java.util.Objects.requireNonNullElse;

import dev.plinth.internal.compat.LibraryType;
import dev.plinth.internal.conventions.Frames;
import dev.plinth.logz.internal.LogbackSetup;
import dev.plinth.logz.internal.StackTraces;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.springframework.boot.SpringApplication;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.core.annotation.AnnotatedElementUtils;

/** What is written of a failure: which of its frames, and which lines from before it. */
record FailureLines(LogProperties properties, List<String> own) implements Consumer<LogbackSetup> {
  private static final String PROPERTY = "plinth.log.on-failure-level";

  /** The application's packages are those of its sources, and those that they have scanned. */
  static FailureLines of(LogProperties properties, SpringApplication application) {
    Set<String> packages = new LinkedHashSet<>();
    for (Object source : application.getAllSources()) {
      if (source instanceof Class<?> type) {
        packages.add(type.getPackageName());
        ComponentScan scan = AnnotatedElementUtils.getMergedAnnotation(type, ComponentScan.class);
        if (scan != null) {
          packages.addAll(List.of(scan.basePackages()));
          Stream.of(scan.basePackageClasses()).forEach(one -> packages.add(one.getPackageName()));
        }
      }
    }
    return new FailureLines(properties, List.copyOf(packages));
  }

  /** Stops the start-up if lines are to be held and cannot be. */
  void check(boolean onLogback) {
    if (properties.onFailureLevel() != LogProperties.OnFailureLevel.OFF && properties.enabled()) {
      require(
          onLogback && LogbackSetup.canHold(),
          PROPERTY,
          "is set, and needs Logback 1.5.21 or newer",
          "Use that, or remove the setting");
      require(
          LibraryType.PLINTHS_FILTERS.isPresent(),
          PROPERTY,
          "is set, but nothing tells it when a request ends",
          "Add plinth-httpmw-spring-boot-starter, or remove the setting");
    }
  }

  @Override
  public void accept(LogbackSetup setup) {
    StackTraces.foldBy(
        properties.stackTraces() == LogProperties.StackTraces.FOLDED ? new Frames(own) : null);
    List<String> usual = Stream.concat(own.stream(), Stream.of("dev.plinth")).toList();
    LogProperties.OnFailureLevel level = properties.onFailureLevel();
    setup.hold(
        level == LogProperties.OnFailureLevel.OFF ? null : level.name(),
        requireNonNullElse(properties.onFailurePackages(), usual));
  }
}
