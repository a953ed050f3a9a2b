package dev.plinth.httpmw.internal.body;

import dev.plinth.httpmw.internal.ServerExchange;
import jakarta.servlet.ReadListener;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;

/** A body that ends in an exception at its limit. */
final class LimitedStream extends DelegatingStream {
  private final Quota quota;
  private final HttpServletRequest request;

  LimitedStream(HttpServletRequest request, Quota quota) throws IOException {
    super(request.getInputStream());
    this.quota = quota;
    this.request = request;
  }

  @Override
  public int read() throws IOException {
    quota.count(0);
    int next = in.read();
    quota.count(next < 0 ? 0 : 1);
    return next;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    quota.count(0);
    int count = in.read(bytes, offset, length);
    quota.count(Math.max(0, count));
    return count;
  }

  @Override
  public boolean isFinished() {
    return in.isFinished() && !quota.isExceeded();
  }

  @Override
  public void setReadListener(ReadListener listener) {
    in.setReadListener(new Listening(listener));
  }

  /**
   * Keeps the limit's exception from the container, which would take it for a broken connection.
   */
  private final class Listening implements ReadListener {
    private final ReadListener listener;
    private volatile boolean refused;

    Listening(ReadListener listener) {
      this.listener = listener;
    }

    @Override
    public void onDataAvailable() throws IOException {
      try {
        if (!refused) {
          listener.onDataAvailable();
          quota.count(0);
        }
      } catch (IOException | RuntimeException failure) {
        if (!ServerExchange.of(request).bodyRefused) {
          throw failure;
        }
        refused = true;
        end(failure);
      }
    }

    private void end(Exception failure) {
      try {
        listener.onError(failure);
      } catch (IllegalStateException answered) {
        // It has tried to send an error of its own.
      }
      if (request.isAsyncStarted()) {
        request.getAsyncContext().complete();
      }
    }

    @Override
    public void onAllDataRead() throws IOException {
      if (!refused) {
        listener.onAllDataRead();
      }
    }

    @Override
    public void onError(Throwable failure) {
      if (!refused) {
        listener.onError(failure);
      }
    }
  }
}
