package dev.plinth.logz.internal.startup;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * How log lines are written and exported.
 *
 * @param enabled whether Plinth sets up Logback; Logz works either way
 * @param format how lines look on standard output and in Boot's log file
 * @param fields fields added to every line
 * @param maskedKeys a field whose key ends in one of these is masked, whatever its case and
 *     punctuation; setting this replaces the built-in list
 * @param stackTraces whether runs of framework frames are folded into a count
 * @param onFailureLevel a request's lines from this level up are held, and written only if it ends
 *     in a server error
 * @param onFailurePackages the loggers whose lines are held; by default the application's packages
 *     and dev.plinth
 * @param whenBlocked whether a line waits for standard output, or goes through a queue that drops
 *     the least severe when it is full
 * @param export whether lines go to OpenTelemetry
 * @param taskContext whether the request context follows tasks
 */
@ConfigurationProperties("plinth.log")
public record LogProperties(
    @DefaultValue("true") boolean enabled,
    @DefaultValue("text") Format format,
    @DefaultValue Map<String, String> fields,
    @Nullable List<String> maskedKeys,
    @DefaultValue("folded") StackTraces stackTraces,
    @DefaultValue("off") OnFailureLevel onFailureLevel,
    @Nullable List<String> onFailurePackages,
    @DefaultValue("wait") WhenBlocked whenBlocked,
    @DefaultValue Export export,
    @DefaultValue TaskContext taskContext) {

  public enum Format {
    TEXT,
    JSON,
    PRETTY
  }

  public enum WhenBlocked {
    WAIT,
    DROP
  }

  public enum OnFailureLevel {
    /** YAML reads a bare off as false, which Boot binds to this too. */
    OFF,
    DEBUG,
    TRACE
  }

  public enum StackTraces {
    FOLDED,
    FULL
  }

  /**
   * The export of log lines.
   *
   * @param enabled whether lines are handed to the application's OpenTelemetry bean, if it has one
   */
  public record Export(@DefaultValue("true") boolean enabled) {}

  /**
   * The request context in tasks.
   *
   * @param enabled whether ids, fields, trace and identity follow tasks to Spring's executors
   */
  public record TaskContext(@DefaultValue("true") boolean enabled) {}
}
