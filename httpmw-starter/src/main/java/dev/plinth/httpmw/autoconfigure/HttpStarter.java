package dev.plinth.httpmw.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.plinth.httpauth.internal.settings.AuthProperties;
import dev.plinth.httpmw.internal.settings.HttpProperties;
import dev.plinth.internal.settings.Starter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.TypeReference;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** This starter's settings, and what a native image must keep. Nimbus has hints of its own. */
final class HttpStarter implements Starter {
  private static final String CAFFEINE = "dev.plinth.httpmw.internal.shaded.caffeine.cache.";

  @Override
  public List<Class<?>> settings() {
    return List.of(HttpProperties.class, AuthProperties.class);
  }

  @Override
  public void registerHints(RuntimeHints hints, @Nullable ClassLoader loader) {
    // RunTimeConditions reads and calls the bean methods of these.
    for (String feature : List.of("Token", "Firebase", "Permissions", "RedisUse")) {
      String name = getClass().getPackageName() + "." + feature + "AutoConfiguration";
      hints
          .reflection()
          .registerType(TypeReference.of(name), MemberCategory.INVOKE_DECLARED_METHODS);
    }
    registerCaffeine(hints, loader);
  }

  /** Caffeine finds its classes and their fields by name, and its own hints miss our copy. */
  private static void registerCaffeine(RuntimeHints hints, @Nullable ClassLoader loader) {
    try {
      String pattern = "classpath*:" + CAFFEINE.replace('.', '/') + "*.class";
      for (var file : new PathMatchingResourcePatternResolver(loader).getResources(pattern)) {
        String name =
            CAFFEINE + StringUtils.stripFilenameExtension(requireNonNull(file.getFilename()));
        if (!name.matches(".*(-info|\\$\\d.*)")) {
          Class<?> type = ClassUtils.resolveClassName(name, loader);
          hints.reflection().registerType(type, MemberCategory.INVOKE_DECLARED_CONSTRUCTORS);
          Stream.of(type.getDeclaredFields()).forEach(hints.reflection()::registerField);
        }
      }
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
