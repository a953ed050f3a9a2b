package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpmw.internal.PathLimits;
import dev.plinth.httpmw.internal.Probes;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.httpmw.internal.body.BodySizeFilter;
import dev.plinth.httpmw.internal.body.BodySizeOverride;
import dev.plinth.httpmw.internal.chain.ChainLink;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import dev.plinth.httpmw.internal.settings.HttpSettings;
import dev.plinth.httpmw.internal.shed.ConcurrencyFilter;
import dev.plinth.httpmw.internal.shed.ConcurrencyProperties;
import dev.plinth.internal.conventions.Telemetries;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.metrics.Meter;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.context.annotation.Bean;

/** The limits on a request's body and on concurrent requests, once there are any. */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
public final class OverloadAutoConfiguration {
  @Bean
  @ConditionalOnMissingBean(name = "plinthBodySizeFilter")
  static ServletContextInitializer plinthBodySizeFilter(
      HttpSettings http, RequestPaths paths, ProblemWriter problems) {
    PathLimits limits =
        BodySizeOverride.read(
            http.properties().maxBodySize(), http.properties().maxBodySizeOverrides());
    return limits.isEmpty()
        ? ChainLink.NONE
        : ChainLink.BODY_SIZE.register(new BodySizeFilter(limits, paths, problems));
  }

  @Bean
  @ConditionalOnMissingBean(name = "plinthConcurrencyFilter")
  static ServletContextInitializer plinthConcurrencyFilter(
      HttpSettings http,
      RequestPaths paths,
      Probes probes,
      ProblemWriter problems,
      ObjectProvider<OpenTelemetry> telemetry) {
    ConcurrencyProperties settings = http.properties().concurrency();
    if (settings.limit() == null) {
      return ChainLink.NONE;
    }
    Meter meter = Telemetries.find(telemetry).getMeter("dev.plinth.httpmw");
    return ChainLink.CONCURRENCY.register(
        new ConcurrencyFilter(
            settings.newPlaces(probes.environment()),
            settings.minimumRate(),
            settings.skipped(paths),
            probes,
            problems,
            meter));
  }
}
