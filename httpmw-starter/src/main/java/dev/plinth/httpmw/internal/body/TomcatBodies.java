package dev.plinth.httpmw.internal.body;

import jakarta.servlet.ServletRequest;
import java.io.IOException;
import java.lang.reflect.Field;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.RequestFacade;
import org.apache.coyote.InputBuffer;
import org.apache.tomcat.util.net.ApplicationBufferHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ReflectionUtils;
import org.springframework.web.util.WebUtils;

/** Counts what Tomcat reads of a body for its own parsers. Loaded only with Tomcat. */
final class TomcatBodies {
  private static final @Nullable Field FACADES_REQUEST =
      ReflectionUtils.findField(RequestFacade.class, "request");

  /** Unchecked, since Tomcat would answer an IOException by itself. */
  private static final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private static final class Counting implements InputBuffer {
    final InputBuffer in;
    final long limit;
    long read;

    Counting(InputBuffer in, long limit) {
      this.in = in;
      this.limit = limit;
    }

    @Override
    public int doRead(ApplicationBufferHandler handler) throws IOException {
      int count = in.doRead(handler);
      read += Math.max(0, count);
      if (read > limit) {
        throw new Stop();
      }
      return count;
    }

    @Override
    public int available() {
      return in.available();
    }
  }

  /** Returns Tomcat's own object for a request, or null if the request is not Tomcat's. */
  static @Nullable Request unwrap(ServletRequest wrapped) {
    RequestFacade facade = WebUtils.getNativeRequest(wrapped, RequestFacade.class);
    return facade != null && FACADES_REQUEST != null && FACADES_REQUEST.trySetAccessible()
        ? (Request) ReflectionUtils.getField(FACADES_REQUEST, facade)
        : null;
  }

  /** Runs the parsing, and breaks it off at the limit. False if the request is not Tomcat's. */
  static boolean count(ServletRequest wrapped, Quota quota, Runnable parsing) throws IOException {
    Request request = unwrap(wrapped);
    if (request == null) {
      return false;
    }
    var wire = request.getCoyoteRequest();
    var counting = new Counting(wire.getInputBuffer(), quota.limit);
    wire.setInputBuffer(counting);
    try {
      parsing.run();
    } catch (Stop atTheLimit) {
      // The count below says so.
    } finally {
      // The connection's next request gets the same object.
      wire.setInputBuffer(counting.in);
    }
    quota.count(counting.read);
    return true;
  }
}
