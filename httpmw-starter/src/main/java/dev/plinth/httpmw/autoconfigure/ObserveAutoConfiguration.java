package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpmw.internal.ClientAddresses;
import dev.plinth.httpmw.internal.Exemptions;
import dev.plinth.httpmw.internal.RequestPaths;
import dev.plinth.httpmw.internal.chain.ChainLink;
import dev.plinth.httpmw.internal.observe.ActiveRequests;
import dev.plinth.httpmw.internal.observe.ObserveFilter;
import dev.plinth.httpmw.internal.observe.ObserveProperties;
import dev.plinth.httpmw.internal.observe.Observer;
import dev.plinth.httpmw.internal.observe.OtherObservers;
import dev.plinth.httpmw.internal.observe.SpringMeters;
import dev.plinth.httpmw.internal.observe.SpringObservations;
import dev.plinth.httpmw.internal.settings.HttpSettings;
import dev.plinth.internal.conventions.Telemetries;
import dev.plinth.internal.tracing.ServerSpans;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.observation.ObservationRegistry;
import io.opentelemetry.api.OpenTelemetry;
import java.util.function.BooleanSupplier;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

/** The span, metrics and access line of each request. */
@AutoConfiguration
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
public final class ObserveAutoConfiguration {

  @Bean
  @ConditionalOnMissingBean(name = "plinthObserveFilter")
  static ServletContextInitializer plinthObserveFilter(
      HttpSettings http,
      ObjectProvider<OpenTelemetry> openTelemetry,
      ClientAddresses addresses,
      RequestPaths paths,
      ActiveRequests active,
      ObjectProvider<ObservationRegistry> registry) {
    ObserveProperties settings = http.properties().observe();
    if (!settings.enabled()) {
      return ChainLink.NONE;
    }
    var observer = new Observer(Telemetries.find(openTelemetry), settings, addresses, active);
    var skipped = Exemptions.parse("plinth.http.observe.skip-paths", settings.skipPaths(), paths);
    // A registry with no handlers makes nothing of any observation.
    BooleanSupplier canRefuse =
        () -> !registry.getIfUnique(() -> ObservationRegistry.NOOP).isNoop();
    return ChainLink.OBSERVE.register(new ObserveFilter(observer, skipped, canRefuse));
  }

  @Bean
  static ActiveRequests plinthActiveRequests() {
    return new ActiveRequests();
  }

  @Bean
  static OtherObservers plinthOtherObservers(Environment environment) {
    return new OtherObservers(environment);
  }

  @Bean
  static SpringObservations plinthSpringObservations(BeanFactory beans) {
    return new SpringObservations(
        SingletonSupplier.of(() -> ChainLink.OBSERVE.ownFilter(beans, ObserveFilter.class))
            ::obtain);
  }

  @Bean
  static ServerSpans.DuplicateMeters plinthDuplicateMeters(
      HttpSettings http, Environment environment) {
    return SpringMeters.of(http.properties().observe(), environment).duplicates();
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(MeterFilter.class)
  static class Meters {
    @Bean
    static MeterFilter plinthSpringMeters(HttpSettings http, Environment environment) {
      SpringMeters meters = SpringMeters.of(http.properties().observe(), environment);
      return MeterFilter.deny(id -> meters.denies(id.getName()));
    }
  }

  @Bean
  static ServletContextInitializer plinthErrorPageListener(HttpSettings http) {
    return http.properties().observe().enabled()
        ? server -> server.addListener(new ObserveFilter.AfterErrorPage())
        : ChainLink.NONE;
  }
}
