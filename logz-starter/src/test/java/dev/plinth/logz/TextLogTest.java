package dev.plinth.logz;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.LoggerContext;
import dev.plinth.context.RequestContext;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;
import org.springframework.boot.diagnostics.LoggingFailureAnalysisReporter;

class TextLogTest {
  private final Logz log = Logz.of("shop");
  private final LogCapture capture = new LogCapture();

  @AfterEach
  void stop() {
    capture.close();
  }

  @Test
  void textIsTheDefault() {
    capture.start();
    try (var scope = RequestContext.withRequestId("r-1")) {
      assertThat(
              capture.textOf(
                  () -> log.info("order placed", "id", 7, "note", "two words", "token", "t")))
          .matches(
              "\\S+Z INFO  shop - order placed request_id=r-1 id=7 note=\"two words\" token=\\*\\*\\* thread=\\S+\n");
    }
  }

  @Test
  void aLineNamesItsThread() {
    capture.start();
    Executor named = task -> new Thread(task, "order\nworker").start();
    assertThat(capture.textOf(() -> CompletableFuture.runAsync(() -> log.info("x"), named).join()))
        .endsWith(" - x thread=\"order\\nworker\"\n");
  }

  @Test
  void theFieldsOfBootsReportDoNotRunIntoItsLastSentence() {
    capture.start();
    Logz reporter = Logz.of(LoggingFailureAnalysisReporter.class);
    assertThat(capture.textOf(() -> reporter.error("Action:\nSet the port")))
        .matches(".* - +thread=\\S+\n\tAction:\n\tSet the port\n");
  }

  @Test
  void debugLinesCanBeSwitchedOffOnTheCommandLineAndInYaml(@TempDir Path folder)
      throws IOException {
    // This module has no filters, so the start-up would stop if the setting were on.
    Path on = Files.writeString(folder.resolve("on.yml"), "plinth.log.on-failure-level: debug");
    Path off = Files.writeString(folder.resolve("off.yml"), "plinth.log.on-failure-level: off");
    capture.start("spring.config.location=file:" + on, "plinth.log.on-failure-level=off").close();
    capture.start("spring.config.location=file:" + on + ",file:" + off);
    assertThat(((LoggerContext) LoggerFactory.getILoggerFactory()).getTurboFilterList())
        .noneMatch(filter -> filter.getClass().getSimpleName().equals("HoldingFilter"));
  }

  @Test
  void nothingLoggedCanForgeALineAFieldOrATerminalEscape() {
    capture.start();
    String evil = "a\r\nFORGED\u001b[2J\u009b\u2028\u202e\" admin=true";
    String text = capture.textOf(() -> Logz.of(evil).info(evil, evil, evil));
    assertThat(text)
        .matches("[ -~]+\n")
        .contains("=\"a\\r\\nFORGED\\u001b[2J\\u009b\\u2028\\u202e\\\" admin=true\" thread=");

    String withStack =
        capture.textOf(() -> log.error("x", new IOException(evil, new EOFException(evil))));
    assertThat(withStack.lines().skip(1))
        .isNotEmpty()
        .allMatch(line -> line.matches("\t(java|Caused by: |\tat |\t\\.\\.\\. )[ -~]+"));
  }
}
