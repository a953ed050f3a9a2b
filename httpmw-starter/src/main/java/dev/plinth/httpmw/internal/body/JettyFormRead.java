package dev.plinth.httpmw.internal.body;

import dev.plinth.internal.compat.Getters;
import dev.plinth.internal.compat.LibraryNames;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * Jetty's parsing of a whole form or upload, as one read. Jetty reads these past any wrapper's
 * stream and ignores an interrupt meanwhile, so this uses Jetty's own request object.
 */
final class JettyFormRead implements BodyTimer.Read {
  private static final @Nullable Method BYTES_READ = findBytesRead();

  /** A call that makes the container parse the body. */
  interface Parsing {
    void run() throws IOException, ServletException;
  }

  private final Object request;
  private final Method bytesRead;
  private final Parsing parsing;
  private long counted;

  private JettyFormRead(Object request, Method bytesRead, Parsing parsing) {
    this.request = request;
    this.bytesRead = bytesRead;
    this.parsing = parsing;
  }

  private static @Nullable Method findBytesRead() {
    ClassLoader loader = JettyFormRead.class.getClassLoader();
    if (!ClassUtils.isPresent(LibraryNames.JETTY_REQUEST, loader)) {
      return null;
    }
    Class<?> type = ClassUtils.resolveClassName(LibraryNames.JETTY_REQUEST, loader);
    return ClassUtils.getStaticMethod(type, "getContentBytesRead", type);
  }

  /** Returns null if the request is not Jetty's. */
  static @Nullable JettyFormRead of(ServletRequest wrapped, Parsing parsing) {
    ServletRequest inner = wrapped;
    while (inner instanceof ServletRequestWrapper wrapper) {
      inner = wrapper.getRequest();
    }
    Object own = BYTES_READ == null ? null : Getters.read(inner, "getRequest");
    return own != null && BYTES_READ != null && BYTES_READ.getDeclaringClass().isInstance(own)
        ? new JettyFormRead(own, BYTES_READ, parsing)
        : null;
  }

  @Override
  public int run() throws IOException {
    try {
      parsing.run();
    } catch (ServletException unreadable) {
      // Jetty throws this again when the application's own call reaches it.
    }
    return takeProgress();
  }

  @Override
  public synchronized int takeProgress() {
    long total = ReflectionUtils.invokeMethod(bytesRead, null, request) instanceof Long n ? n : 0;
    int more = (int) Math.min(Integer.MAX_VALUE, Math.max(0, total - counted));
    counted += more;
    return more;
  }

  @Override
  public boolean wake(Thread reader) {
    Getters.call(request, "fail", Throwable.class, new TimeoutException("the body is too slow"));
    return false;
  }
}
