package dev.plinth.httpmw.internal.container;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.http.HttpServletRequest;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import org.springframework.beans.BeanWrapperImpl;

/**
 * The other end of a request's connection, and whom it says it forwards for. With Boot's native
 * forwarding, which Kubernetes switches on, a container reports instead what it has believed of
 * that.
 */
public record Peer(String address, List<String> forwardedFor) {
  static final String ATTRIBUTE = Peer.class.getName();
  public static final String FORWARDED_FOR = "X-Forwarded-For";

  /**
   * The getters that lead from Jetty's request to its socket. They differ in type between its
   * lines.
   */
  private static final String JETTYS_SOCKET =
      "request.connectionMetaData.connection.endPoint.remoteSocketAddress";

  /** The request must be the container's own, with no wrapper. */
  public static Peer of(HttpServletRequest request) {
    if (request.getAttribute(ATTRIBUTE) instanceof Peer noted) {
      return noted;
    }
    String address = requireNonNullElse(request.getRemoteAddr(), "");
    if (request.getClass().getName().startsWith("org.eclipse.jetty.")
        && new BeanWrapperImpl(request).getPropertyValue(JETTYS_SOCKET)
            instanceof InetSocketAddress socket) {
      address = socket.getAddress().getHostAddress();
    }
    return new Peer(address, Collections.list(request.getHeaders(FORWARDED_FOR)));
  }
}
