package com.example;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.springframework.util.ClassUtils;
import org.springframework.util.PatternMatchUtils;

/**
 * Runs first without Plinth, and keeps what it sees. Each run with Plinth must see the same, but
 * for what the manual's table of differences allows.
 */
class TwinTest {
  private static final Path BEFORE =
      Path.of(
          System.getProperty("twin.folder", "."),
          "twin-" + System.getProperty("boot.version") + ".properties");
  private static final Path MANUAL =
      Path.of(System.getProperty("manual", "../../../../docs"), "existing-apps.md");

  @Test
  void differsOnlyAsTheManualSays() throws Exception {
    Map<String, String> now = Facts.gather();
    assertThat(now)
        .containsEntry("answer/orders/7.body.mdc", "north")
        .containsEntry("child/server/orders/7/charge.tag.card", "hidden");
    Properties before = new Properties();
    if (!ClassUtils.isPresent("dev.plinth.logz.Logz", null)) {
      assertThat(now).containsKey("actuator.meter.jdbc.connections.active");
      before.putAll(now);
      try (var file = Files.newBufferedWriter(BEFORE)) {
        before.store(file, null);
      }
      return;
    }
    try (var file = Files.newBufferedReader(BEFORE)) {
      before.load(file);
    }
    if (!now.containsKey("actuator.metrics")) {
      // This shape has had Actuator and Boot's tracing taken out.
      before.keySet().removeIf(key -> key.toString().startsWith("actuator."));
    }
    Map<String, String> differences = new TreeMap<>();
    before.forEach(
        (key, was) -> {
          if (!was.equals(now.get(key))) {
            differences.put((now.containsKey(key) ? "~" : "-") + key, was + " => " + now.get(key));
          }
        });
    now.forEach(
        (key, is) -> {
          if (!before.containsKey(key)) {
            differences.put("+" + key, is);
          }
        });

    List<String[]> rows =
        Files.readAllLines(MANUAL).stream()
            .filter(line -> line.matches("\\|.*\\| `[-+~][^|]*\\|"))
            .map(line -> line.replaceFirst(".*\\| `(.*)` \\|", "$1").split("`, `"))
            .toList();
    assertThat(rows)
        .as("rows that no longer hold")
        .allMatch(
            row ->
                differences.keySet().stream()
                    .anyMatch(key -> PatternMatchUtils.simpleMatch(row, key)));
    differences
        .keySet()
        .removeIf(key -> rows.stream().anyMatch(row -> PatternMatchUtils.simpleMatch(row, key)));
    differences.forEach((key, change) -> System.out.println("DIFFERS " + key + ": " + change));
    assertThat(differences).as("differences that are not in the manual").isEmpty();
  }
}
