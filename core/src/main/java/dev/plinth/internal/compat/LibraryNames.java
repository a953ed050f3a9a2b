package dev.plinth.internal.compat;

import java.lang.reflect.Method;
import java.util.List;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;

/** The beans, packages and the like that have no type to go by. {@code NamesTest} checks them. */
public final class LibraryNames {
  public static final String SECURITY_FILTER_BEAN = "springSecurityFilterChain";
  public static final String METER_SET_UP_BEAN = "meterRegistryPostProcessor";

  public static final String OTEL_STARTER_FILTER_BEAN = "otelWebMvcFilter";
  public static final String ERROR_VIEW_BEAN = "error";
  public static final String BOOT_EXPORTER_BEANS = "otlp(Http|Grpc)(Span|LogRecord)Exporter";

  public static final String MDC_SETTER = "setMDCAdapter";

  /** The request attribute that has Spring's observation, even one that a predicate has refused. */
  public static final String OBSERVATION_ATTRIBUTE =
      "org.springframework.web.filter.ServerHttpObservationFilter.observation";

  public static final String MICROMETER_SCOPE = "io.micrometer";

  public static final String OKHTTP_CLASS = "okhttp3/OkHttpClient.class";

  /** Commons Logging puts this on every line that it passes on, and so on all of Spring's. */
  public static final String BRIDGE_MARKER = "COMMONS-LOGGING";

  public static final String SPRING_TEST_PACKAGES = "org.springframework.test.";

  public static final String BOOT_PACKAGES = "org.springframework.boot.";
  public static final String SECURITY_PACKAGES = "org.springframework.security.";
  public static final String INSTRUMENTATION_PACKAGES = "io.opentelemetry.instrumentation.";
  public static final String INCUBATOR_BUILDERS = "io.opentelemetry.api.incubator.metrics.Extended";
  public static final String JETTY_PACKAGES = "org.eclipse.jetty.";

  /** {@code ContainerTest} checks this one, since only it runs Jetty's server. */
  public static final String JETTY_REQUEST = JETTY_PACKAGES + "server.Request";

  public static final List<String> EXPORT_PACKAGES =
      List.of("io.opentelemetry.exporter.", "io.opentelemetry.sdk.", "okhttp3.", "okio.");

  /** These, and those below, are patterns for the names of classes. */
  public static final String BOOT_SDK_SET_UP =
      "org\\.springframework\\.boot\\..*\\.OpenTelemetry(Sdk|Tracing|Logging)?AutoConfiguration";

  public static final String BOOT_4_WEB_OBSERVATIONS =
      "org\\.springframework\\.boot\\.web(flux|mvc)\\..*ObservationAutoConfiguration";
  public static final String MESSAGE_MAPPINGS =
      "org\\.springframework\\.(messaging|graphql)\\..*Mapping";
  public static final String WEB_FRAMEWORKS = "(org\\.springframework|jakarta)\\..*";
  public static final String STARTERS = "(org\\.springframework\\.boot|io\\.opentelemetry)\\..*";
  public static final String LIBRARIES =
      "(java|jakarta|org\\.springframework|io\\.micrometer|io\\.opentelemetry|tools\\.jackson|com\\.fasterxml)\\..*";

  /** How the names of the property sources with a test's own settings end. */
  public static final String TEST_PROPERTIES = "Test Properties";

  /** How the names of the threads that send log records begin: the SDK's, and Plinth's. */
  public static final String SDK_LOG_THREAD = "BatchLogRecordProcessor";

  public static final String EXPORT_THREAD = "plinth-export-";

  /** Part of the message of the plain IOException that the JDK throws for a full disk. */
  public static final String DISK_FULL = "No space";

  /** The name of the class whose method makes a bean; empty if none does. */
  public static String definerOf(ConfigurableListableBeanFactory beans, String name) {
    boolean defined = beans.containsBeanDefinition(name);
    Object bean = defined ? beans.getMergedBeanDefinition(name) : null;
    Method method = bean instanceof RootBeanDefinition own ? own.getResolvedFactoryMethod() : null;
    return method == null ? "" : method.getDeclaringClass().getName();
  }

  public static boolean isPlinths(ConfigurableListableBeanFactory beans, String name) {
    return definerOf(beans, name).matches("dev\\.plinth\\.\\w+\\.autoconfigure\\..*");
  }
}
