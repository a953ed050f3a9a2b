package dev.plinth.httpmw.internal.recover;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.internal.compat.LibraryNames;
import dev.plinth.internal.compat.LibraryType;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.ApplicationContext;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.servlet.View;

/**
 * Decides which errors Plinth leaves to the container's error dispatch.
 *
 * @param controller whether the application has its own ErrorController or ErrorAttributes, for
 *     every error
 * @param htmlPages the names of its HTML pages: {@code 404}, {@code 5xx}, or {@link #ANY}
 * @param whitelabel whether Boot's default error page is on
 * @param secured whether Spring Security sees the error dispatch, and so may redirect it
 */
public record ErrorPages(
    boolean controller, Set<String> htmlPages, boolean whitelabel, boolean secured) {
  /** The name of a page for every status. */
  public static final String ANY = "error";

  private static final List<String> FOLDERS =
      List.of("templates", "static", "public", "resources", "META-INF/resources");

  /** Whether the application has its own way of showing this error. */
  boolean cover(HttpServletRequest request, int status) {
    if (controller || htmlPages.isEmpty()) {
      return controller;
    }
    return acceptsHtml(request)
        && (htmlPages.contains(ANY)
            || htmlPages.contains(Integer.toString(status))
            || htmlPages.contains(status / 100 + "xx"));
  }

  /** Whether a browser would display the response, and Boot has a page for its status. */
  boolean showBootsPage(HttpServletRequest request, int status) {
    return whitelabel
        && "navigate".equals(request.getHeader("Sec-Fetch-Mode"))
        && acceptsHtml(request)
        // Boot's controller turns a status that it does not know into 500.
        && HttpStatus.resolve(status) != null;
  }

  /**
   * Whether Spring Security may answer this {@code sendError} with a redirect. It refuses a stale
   * CSRF token with 403, and sends the caller to the log-in only from the error dispatch.
   */
  boolean mayRedirect(HttpServletRequest request, int status) {
    return secured && status == HttpStatus.FORBIDDEN.value() && acceptsHtml(request);
  }

  private static boolean acceptsHtml(HttpServletRequest request) {
    String accept = request.getHeader(HttpHeaders.ACCEPT);
    return accept != null && accept.contains(MediaType.TEXT_HTML_VALUE);
  }

  /** Looks for the pages where Boot does. */
  public static ErrorPages find(ApplicationContext context) {
    Set<String> pages = new HashSet<>();
    FOLDERS.forEach(folder -> addNames(context, "classpath*:" + folder + "/error/*.*", pages));
    Binder settings = Binder.get(context.getEnvironment());
    var own = settings.bind("spring.web.resources.static-locations", Bindable.listOf(String.class));
    for (String folder : own.orElseGet(List::of)) {
      addNames(context, folder.replaceFirst("/*$", "/error/*.*"), pages);
    }
    addNames(context, "classpath*:templates/error.*", pages);
    String view = LibraryNames.ERROR_VIEW_BEAN;
    if (hasOwn(context, LibraryType.ERROR_VIEW_RESOLVER)
        || hasOwn(context, LibraryType.ERROR_PAGE_REGISTRAR)
        || (context.containsBean(view)
            && context.getBean(view) instanceof View any
            && isOwn(any))) {
      pages.add(ANY);
    }
    boolean controller =
        hasOwn(context, LibraryType.ERROR_CONTROLLER)
            || hasOwn(context, LibraryType.ERROR_ATTRIBUTES);
    boolean isDispatched = LibraryType.ERROR_CONTROLLER.beans(context).findAny().isPresent();
    return new ErrorPages(
        controller,
        Set.copyOf(pages),
        isDispatched && context.containsBean(view),
        isDispatched && context.containsBean(LibraryNames.SECURITY_FILTER_BEAN));
  }

  private static void addNames(ApplicationContext context, String pattern, Set<String> names) {
    try {
      for (Resource page : context.getResources(pattern)) {
        names.add(requireNonNullElse(page.getFilename(), "").replaceFirst("\\..*", ""));
      }
    } catch (IOException noSuchFolder) {
      // Then it has no pages.
    }
  }

  private static boolean hasOwn(ApplicationContext context, LibraryType type) {
    return type.beans(context).anyMatch(ErrorPages::isOwn);
  }

  static boolean isOwn(Object bean) {
    return !bean.getClass().getName().startsWith(LibraryNames.BOOT_PACKAGES);
  }
}
