package dev.plinth.httpmw.internal.container;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/**
 * The other end of a request's connection, and whom it says it forwards for. With Boot's native
 * forwarding, which Kubernetes switches on, a container reports instead what it has believed of
 * that.
 */
public record Peer(String address, List<String> forwardedFor) {
  static final String ATTRIBUTE = Peer.class.getName();
  static final String FORWARDED_FOR = "X-Forwarded-For";

  /**
   * The getters that lead from Jetty's request to its socket. Its types differ between its lines.
   */
  private static final List<String> JETTYS_SOCKET =
      List.of(
          "getRequest",
          "getConnectionMetaData",
          "getConnection",
          "getEndPoint",
          "getRemoteSocketAddress");

  /** The request must be the container's own, with no wrapper. */
  public static Peer of(HttpServletRequest request) {
    return of(request, FORWARDED_FOR);
  }

  static Peer of(HttpServletRequest request, String header) {
    if (request.getAttribute(ATTRIBUTE) instanceof Peer noted) {
      return noted;
    }
    String address =
        request.getClass().getName().startsWith("org.eclipse.jetty.")
                && jettysSocket(request) instanceof InetSocketAddress socket
            ? socket.getAddress().getHostAddress()
            : requireNonNullElse(request.getRemoteAddr(), "");
    return new Peer(address, Collections.list(request.getHeaders(header)));
  }

  private static @Nullable Object jettysSocket(HttpServletRequest request) {
    Object step = request;
    for (String name : JETTYS_SOCKET) {
      Method getter = ClassUtils.getMethod(requireNonNull(step).getClass(), name);
      step =
          ReflectionUtils.invokeMethod(ClassUtils.getInterfaceMethodIfPossible(getter, null), step);
    }
    return step;
  }
}
