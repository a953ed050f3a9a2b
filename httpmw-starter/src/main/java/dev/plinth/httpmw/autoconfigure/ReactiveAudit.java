package dev.plinth.httpmw.autoconfigure;

import dev.plinth.httpauth.TokenVerifier;
import dev.plinth.internal.settings.InvalidSettingException;
import dev.plinth.logz.Logz;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.context.ApplicationContext;

/** Stops a reactive application that asks for authentication, and warns of the other filters. */
record ReactiveAudit(AuthSettings settings, ApplicationContext context)
    implements SmartInitializingSingleton {
  private static final Logz log = Logz.of("dev.plinth.httpmw");

  /** The keys that only code reads, through the Permissions bean, or that ask for nothing. */
  private static final Pattern HARMLESS = Pattern.compile("permission.*|firebase\\.enabled");

  @Override
  public void afterSingletonsInstantiated() {
    String subject = settings.isOff() ? null : askedFor();
    if (subject != null) {
      throw new InvalidSettingException(
          subject,
          "cannot be enforced: Plinth authenticates in servlet filters, and this application is reactive",
          "Guard it with Spring Security or a WebFilter, and then remove this or set "
              + AuthProperties.PREFIX
              + ".enabled to false");
    }
    HttpProperties http = HttpProperties.bind(context.getEnvironment());
    warnIf(http.rateLimit().enabled() && http.rateLimit().limit() != null, "rate-limit");
    warnIf(http.cors().enabled() && !http.cors().allowedOrigins().isEmpty(), "cors");
    warnIf(http.timeout() != null || !http.timeoutOverrides().isEmpty(), "timeout");
  }

  private @Nullable String askedFor() {
    for (String key : settings.keys()) {
      if (!HARMLESS.matcher(key).matches()) {
        return AuthProperties.PREFIX + "." + key.replaceFirst("\\.\\*.*", "");
      }
    }
    if (settings.firebase() != null) {
      return AuthSettings.PROJECT_VARIABLE;
    }
    return context.getBeanNamesForType(TokenVerifier.class).length > 0
        ? "The TokenVerifier bean"
        : null;
  }

  private static void warnIf(boolean set, String feature) {
    if (set) {
      log.warn(
          "plinth.http."
              + feature
              + " is not enforced: Plinth's filters are servlet filters, and this application is reactive; use a WebFilter");
    }
  }
}
