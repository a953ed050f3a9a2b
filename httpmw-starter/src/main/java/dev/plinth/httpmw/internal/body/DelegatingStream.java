package dev.plinth.httpmw.internal.body;

import jakarta.servlet.ServletInputStream;
import java.io.IOException;

/** The base of streams that watch the reads of a request's body, and pass other calls on. */
abstract class DelegatingStream extends ServletInputStream {
  final ServletInputStream in;

  DelegatingStream(ServletInputStream in) {
    this.in = in;
  }

  @Override
  public abstract int read(byte[] bytes, int offset, int length) throws IOException;

  @Override
  public boolean isFinished() {
    return in.isFinished();
  }

  @Override
  public boolean isReady() {
    return in.isReady();
  }

  @Override
  public int available() throws IOException {
    return in.available();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
