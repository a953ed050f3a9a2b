package dev.plinth.telemetry.autoconfigure;

import com.sun.net.httpserver.HttpServer;
import dev.plinth.internal.conventions.Frames;
import dev.plinth.internal.settings.ConditionalOnFeature;
import dev.plinth.telemetry.internal.console.ConsoleApi;
import dev.plinth.telemetry.internal.console.ConsoleServer;
import dev.plinth.telemetry.internal.console.Failures;
import dev.plinth.telemetry.internal.console.MetricsWindow;
import dev.plinth.telemetry.internal.console.Recent;
import dev.plinth.telemetry.internal.delivery.Deliveries;
import dev.plinth.telemetry.internal.settings.TelemetrySettings;
import java.util.List;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;

/** The console, when it is switched on and the SDK is Plinth's own. */
@AutoConfiguration(after = TelemetryAutoConfiguration.class)
@ConditionalOnFeature(value = "plinth.telemetry.console", byDefault = false)
@Conditional(TelemetryIsOn.class)
@ConditionalOnBean(TelemetryLifecycle.class)
@ConditionalOnClass(HttpServer.class)
public final class ConsoleAutoConfiguration {

  @Bean
  static Recent.Spans plinthConsoleSpans() {
    return new Recent.Spans();
  }

  @Bean
  static Recent.Logs plinthConsoleLogs() {
    return new Recent.Logs();
  }

  @Bean
  static Failures plinthConsoleFailures(BeanFactory beans, Recent.Spans spans) {
    return new Failures(
        new Frames(
            AutoConfigurationPackages.has(beans)
                ? AutoConfigurationPackages.get(beans)
                : List.of()),
        spans);
  }

  @Bean
  static MetricsWindow plinthConsoleMetrics() {
    return new MetricsWindow();
  }

  @Bean
  @ConditionalOnMissingBean(name = "plinthConsole")
  static ConsoleServer plinthConsole(
      Recent.Spans spans,
      Recent.Logs logs,
      MetricsWindow metrics,
      Failures failures,
      TelemetryLifecycle lifecycle,
      TelemetrySettings settings) {
    Deliveries deliveries = lifecycle.telemetry.deliveries();
    var server =
        new ConsoleServer(
            new ConsoleApi(settings.serviceName(), spans, logs, metrics, failures, deliveries));
    // Under Spring AOT this bean exists even if telemetry is switched off at run time.
    if (settings.enabled()) {
      settings.consolePort().ifPresent(server::start);
    }
    return server;
  }
}
