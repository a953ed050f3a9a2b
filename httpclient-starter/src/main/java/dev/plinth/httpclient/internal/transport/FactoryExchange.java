package dev.plinth.httpclient.internal.transport;

import dev.plinth.context.internal.Tasks;
import dev.plinth.httpclient.internal.transport.Exchange.Head;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.PushbackInputStream;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLHandshakeException;
import org.apache.hc.core5.io.Closer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.ClientHttpResponse;

/**
 * One request through a factory. A factory takes no time limit for a single request, and may not
 * heed an interrupt, so all that can block runs on another thread, which the caller can stop
 * waiting for. The place that it has in the client is given back only when that thread is through.
 */
final class FactoryExchange extends Exchange {
  private static final int PIECE = 64 * 1024;

  private final ClientHttpRequestFactory factory;
  private final Redirects redirects;
  private final Origin origin;
  private final Threads threads;
  private final Runnable leave;
  private final long queuedNanos;
  private final Alarm alarm;
  private final Silence silence = new Silence();
  private final AtomicBoolean released = new AtomicBoolean();

  /** Held for each step on the response, and by whoever closes it. */
  private final Object busy = new Object();

  private long endNanos;
  private long bytesLeft = -1;
  private long silentNanos;
  private boolean sent;
  private ByteArrayInputStream piece = new ByteArrayInputStream(new byte[0]);
  private volatile @Nullable ClientHttpResponse response;
  private volatile InputStream body = nullInputStream();
  private volatile @Nullable Future<?> step;
  private volatile boolean expired;
  private volatile Runnable onExpiry = () -> {};

  FactoryExchange(
      ClientHttpRequestFactory factory,
      Redirects redirects,
      Origin origin,
      Threads threads,
      Runnable leave,
      long queuedNanos,
      long endNanos) {
    this.factory = factory;
    this.redirects = redirects;
    this.origin = origin;
    this.threads = threads;
    this.leave = leave;
    this.queuedNanos = queuedNanos;
    this.endNanos = endNanos;
    alarm = new Alarm(threads.timer);
  }

  @Override
  public Head send(
      String method,
      String target,
      HttpHeaders headers,
      Map<String, String> overrides,
      @Nullable Payload payload)
      throws IOException {
    alarm.set(endNanos, this::expire);
    sent = true;
    Head head =
        await(
            Tasks.carry(
                () -> {
                  var request =
                      factory.createRequest(
                          URI.create(origin + target), HttpMethod.valueOf(method));
                  return receive(FactoryRequest.send(request, headers, overrides, payload));
                }));
    if (method.equals("HEAD")
        || head.status() == 204
        || head.status() == 304
        || "0".equals(head.headers().getFirst(HttpHeaders.CONTENT_LENGTH))) {
      bytesLeft = 0;
      release();
    }
    return head;
  }

  private Head receive(ClientHttpResponse given) throws IOException {
    response = given;
    body = given.getBody();
    boolean unzipped =
        "gzip".equalsIgnoreCase(given.getHeaders().getFirst(HttpHeaders.CONTENT_ENCODING))
            && isUnzipped();
    HttpHeaders headers = new HttpHeaders();
    given
        .getHeaders()
        .forEach(
            (name, values) -> {
              if (!name.startsWith(":")
                  && !(unzipped && name.matches("(?i)content-(encoding|length)"))) {
                values.forEach(value -> headers.add(name, value));
              }
            });
    return new Head(given.getStatusCode().value(), given.getStatusText(), headers);
  }

  /** Some factories undo gzip and leave its header. */
  private boolean isUnzipped() throws IOException {
    PushbackInputStream peeked = new PushbackInputStream(body, 2);
    body = peeked;
    byte[] start = peeked.readNBytes(2);
    peeked.unread(start);
    return !Arrays.equals(start, new byte[] {0x1f, (byte) 0x8b});
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    if (piece.available() == 0 && bytesLeft != 0 && length > 0) {
      // A buffer of its own, since the thread may go on writing after the caller has given up.
      byte[] bytes = new byte[Math.min(PIECE, Math.max(length, 8192))];
      int count = await(() -> body.read(bytes));
      piece = new ByteArrayInputStream(bytes, 0, Math.max(0, count));
      if (count < 0) {
        bytesLeft = 0;
        release();
      }
    }
    return length == 0 ? 0 : piece.read(buffer, offset, length);
  }

  private <T> T await(Callable<T> work) throws IOException {
    try {
      silence.begin();
      Future<T> future =
          threads.submit(
              () -> {
                synchronized (busy) {
                  if (released.get()) {
                    throw new IOException("the response is closed");
                  }
                  return work.call();
                }
              });
      step = future;
      T result = Threads.await(future, endNanos, "waiting for the response");
      silence.end();
      return result;
    } catch (IOException failure) {
      silentNanos = silence.nanos();
      release();
      throw explain(failure);
    }
  }

  private IOException explain(IOException failure) {
    Throwable thrown =
        failure.getCause() instanceof ExecutionException wrapper ? wrapper.getCause() : null;
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown instanceof RuntimeException unchecked && !(thrown instanceof UncheckedIOException)) {
      throw unchecked;
    }
    boolean connected =
        response != null
            || Stream.iterate((Throwable) failure, Objects::nonNull, Throwable::getCause)
                .limit(8)
                .noneMatch(FactoryExchange::isOfConnecting);
    // The connection that failed may have been for a redirect, after the request was carried out.
    sent = connected || redirects != Redirects.LEFT_ALONE;
    if (expired || failure instanceof HttpTimeoutException) {
      return new SocketTimeoutException("timed out waiting for the response");
    }
    boolean quotesNothing =
        !connected
            || failure instanceof InterruptedIOException
            || failure instanceof Payload.Unreadable
            || failure instanceof SSLException;
    // A factory's message may quote what came, which may be the request with its query echoed back.
    return quotesNothing
        ? failure
        : new IOException(
            "the connection broke, or the response is not valid HTTP ("
                + failure.getClass().getSimpleName()
                + ")");
  }

  @Override
  public boolean wasSent() {
    return sent;
  }

  @Override
  public long queuedNanos() {
    return queuedNanos;
  }

  @Override
  public long silentNanos() {
    return silentNanos;
  }

  @Override
  public boolean wasReused() {
    return false;
  }

  @Override
  public long bytesLeft() {
    return bytesLeft;
  }

  @Override
  public void onExpiry(Runnable action) {
    // While the body is sent, the caller is only waiting, and sees the time run out by itself.
    if (response != null) {
      onExpiry = action;
      if (expired) {
        action.run();
      }
    }
  }

  @Override
  public void hurry(Duration time) {
    long sooner = System.nanoTime() + time.toNanos();
    endNanos = sooner - endNanos < 0 ? sooner : endNanos;
  }

  private void expire() {
    expired = true;
    try {
      onExpiry.run();
    } finally {
      release();
    }
  }

  @Override
  public void close() {
    release();
  }

  @Override
  public void release() {
    if (released.compareAndSet(false, true)) {
      alarm.cancel();
      Future<?> running = step;
      if (running != null) {
        running.cancel(true);
      }
      try {
        Future<?> unused = threads.submit(this::closeResponse);
      } catch (IOException shutDown) {
        leave.run();
      }
    }
  }

  /** The stream first: that ends a blocked read, and closing a response would read all the rest. */
  private boolean closeResponse() {
    try {
      Closer.closeQuietly(body);
      synchronized (busy) {
        Closer.closeQuietly(body);
        Closer.closeQuietly(response);
      }
      return true;
    } finally {
      leave.run();
    }
  }

  private static boolean isOfConnecting(Throwable failure) {
    return failure instanceof ConnectException
        || failure instanceof UnknownHostException
        || failure instanceof NoRouteToHostException
        || failure instanceof HttpConnectTimeoutException
        || failure instanceof SSLHandshakeException;
  }
}
