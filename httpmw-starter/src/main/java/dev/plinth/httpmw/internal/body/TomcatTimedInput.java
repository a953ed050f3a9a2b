package dev.plinth.httpmw.internal.body;

import dev.plinth.internal.compat.Getters;
import jakarta.servlet.ServletRequest;
import java.io.IOException;
import java.nio.channels.AsynchronousSocketChannel;
import java.nio.channels.SocketChannel;
import org.apache.catalina.connector.Request;
import org.apache.coyote.InputBuffer;
import org.apache.coyote.http11.Http11InputBuffer;
import org.apache.tomcat.util.net.ApplicationBufferHandler;
import org.apache.tomcat.util.net.SocketWrapperBase;
import org.springframework.beans.DirectFieldAccessor;

/**
 * Times a body where Tomcat takes it from the connection, which streams, readers and Tomcat's own
 * form and multipart parsers all go through. It stays on Tomcat's request object when that is
 * reused, and does nothing for a request that has no timer. Loaded only with Tomcat.
 */
final class TomcatTimedInput implements InputBuffer {
  private final InputBuffer in;
  private final Request request;

  private TomcatTimedInput(InputBuffer in, Request request) {
    this.in = in;
    this.request = request;
  }

  /** Returns false if the request is not Tomcat's. */
  static boolean install(ServletRequest wrapped) {
    Request request = TomcatBodies.unwrap(wrapped);
    if (request == null) {
      return false;
    }
    var wire = request.getCoyoteRequest();
    if (!(wire.getInputBuffer() instanceof TomcatTimedInput)) {
      wire.setInputBuffer(new TomcatTimedInput(wire.getInputBuffer(), request));
    }
    return true;
  }

  @Override
  public int doRead(ApplicationBufferHandler handler) throws IOException {
    BodyTimer timer = BodyTimer.of(request);
    if (timer == null || request.getCoyoteRequest().getReadListener() != null) {
      return in.doRead(handler);
    }
    String requestId = request.getRequestId();
    return timer.time(
        new BodyTimer.Read() {
          @Override
          public int run() throws IOException {
            return in.doRead(handler);
          }

          @Override
          public boolean wake(Thread reader) {
            // A task may still be reading after its request has ended and another has begun.
            return requestId.equals(request.getRequestId()) && wakeReader(reader);
          }
        });
  }

  @Override
  public int available() {
    return in.available();
  }

  private boolean wakeReader(Thread reader) {
    if (in instanceof Http11InputBuffer) {
      // Tomcat ignores an interrupt while it waits for a socket.
      shutDownInput();
      return false;
    }
    // An interrupt during I/O would close the connection that other HTTP/2 streams share.
    Thread.State state = reader.getState();
    boolean isWaiting = state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING;
    if (isWaiting) {
      reader.interrupt();
    }
    return isWaiting;
  }

  /** Ends the read as if the client had stopped sending. The answer can still be written. */
  private void shutDownInput() {
    if (!(new DirectFieldAccessor(in).getPropertyValue("wrapper")
        instanceof SocketWrapperBase<?> socket)) {
      return;
    }
    try {
      Object channel = Getters.read(socket.getSocket(), "getIOChannel");
      if (channel instanceof SocketChannel nio) {
        nio.shutdownInput();
      } else if (channel instanceof AsynchronousSocketChannel nio2) {
        nio2.shutdownInput();
      }
    } catch (IOException closed) {
      // A read on a closed connection ends by itself.
    }
  }
}
