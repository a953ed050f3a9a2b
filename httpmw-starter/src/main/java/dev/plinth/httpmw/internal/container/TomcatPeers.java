package dev.plinth.httpmw.internal.container;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.ServletException;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.Collections;
import org.apache.catalina.Valve;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.springframework.boot.web.server.WebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.core.Ordered;
import org.springframework.util.ReflectionUtils;

/**
 * Has an embedded Tomcat note each request's {@link Peer}, before its RemoteIpValve rewrites both
 * parts.
 */
public final class TomcatPeers implements WebServerFactoryCustomizer<WebServerFactory>, Ordered {
  private final boolean needed;
  private final String header;

  /** The {@code header} is the one that the valve would read. */
  public TomcatPeers(boolean needed, String header) {
    this.needed = needed;
    this.header = header;
  }

  /** Valves run in the order that they are added. */
  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }

  /** By name, since the factory's type differs between Boot lines. */
  @Override
  public void customize(WebServerFactory factory) {
    for (Method method : factory.getClass().getMethods()) {
      if (needed && method.getName().equals("addEngineValves")) {
        ReflectionUtils.invokeMethod(method, factory, NotingValve.asArgument(header));
        return;
      }
    }
  }

  /** Loaded only with Tomcat. */
  private static final class NotingValve extends ValveBase {
    private final String header;

    private NotingValve(String header) {
      super(true);
      this.header = header;
    }

    static Object asArgument(String header) {
      return new Valve[] {new NotingValve(header)};
    }

    @Override
    public void invoke(Request request, Response response) throws IOException, ServletException {
      // An async dispatch comes by again, rewritten already.
      if (request.getAttribute(Peer.ATTRIBUTE) == null) {
        request.setAttribute(
            Peer.ATTRIBUTE,
            new Peer(
                requireNonNullElse(request.getRemoteAddr(), ""),
                Collections.list(request.getHeaders(header))));
      }
      getNext().invoke(request, response);
    }
  }
}
