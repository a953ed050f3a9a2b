package dev.plinth.httpmw.internal.body;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import org.jspecify.annotations.Nullable;

/** Times the reads of a body in a container other than Tomcat. */
final class TimedRequest extends TimedFormRequest {
  private final BodyTimer timer;
  private @Nullable ServletInputStream stream;
  private @Nullable BufferedReader reader;

  TimedRequest(HttpServletRequest request, BodyTimer timer) {
    super(request, timer);
    this.timer = timer;
  }

  @Override
  public ServletInputStream getInputStream() throws IOException {
    if (stream == null) {
      stream = new TimedStream(super.getInputStream());
    }
    return stream;
  }

  @Override
  public BufferedReader getReader() throws IOException {
    if (reader == null) {
      String charset = requireNonNullElse(getCharacterEncoding(), "ISO-8859-1");
      reader = new BufferedReader(new InputStreamReader(getInputStream(), charset));
    }
    return reader;
  }

  private final class TimedStream extends DelegatingStream {
    private volatile boolean isBlocking = true;

    TimedStream(ServletInputStream in) {
      super(in);
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 1 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      return isBlocking
          ? timer.time(() -> in.read(bytes, offset, length))
          : in.read(bytes, offset, length);
    }

    @Override
    public void setReadListener(ReadListener listener) {
      isBlocking = false;
      in.setReadListener(listener);
    }
  }
}
