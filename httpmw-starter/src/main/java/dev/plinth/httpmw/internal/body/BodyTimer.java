package dev.plinth.httpmw.internal.body;

import dev.plinth.httpmw.internal.Problem;
import dev.plinth.httpmw.internal.ServerExchange;
import dev.plinth.httpmw.internal.Sweeper;
import dev.plinth.httpmw.internal.recover.ProblemWriter;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/**
 * Times the blocking reads of one request's body. When a limit is exceeded, the sweeper's thread
 * wakes the reader. The reader then sends the answer before its read throws, so that the answer
 * does not depend on what the application makes of the exception.
 *
 * <p>Waking and the end of a read hold the same lock, so no interrupt outlives the read.
 */
final class BodyTimer {
  private static final String ATTRIBUTE = BodyTimer.class.getName();

  /** One blocking read. */
  interface Read {
    /** Returns the number of bytes read, or -1 at the end of the body. */
    int run() throws IOException;

    /** Makes the blocked read return or throw. Returns whether the thread was interrupted. */
    default boolean wake(Thread reader) {
      reader.interrupt();
      return true;
    }

    /** For a read of a whole form: returns the bytes that have arrived since the last call. */
    default int takeProgress() {
      return 0;
    }
  }

  private record Running(Read read, Thread reader) {}

  private final HttpServletRequest request;
  private final HttpServletResponse response;
  private final ProblemWriter problems;
  private final Sweeper<BodyTimer> reading;
  private final List<ReadLimit> limits = new ArrayList<>(2);
  private @Nullable Running running;
  private long waitingSinceNanos;
  private boolean interrupted;
  private volatile @Nullable Problem exceeded;

  BodyTimer(
      HttpServletRequest request,
      HttpServletResponse response,
      ProblemWriter problems,
      Sweeper<BodyTimer> reading) {
    this.request = request;
    this.response = response;
    this.problems = problems;
    this.reading = reading;
    request.setAttribute(ATTRIBUTE, this);
  }

  static @Nullable BodyTimer of(ServletRequest request) {
    return request.getAttribute(ATTRIBUTE) instanceof BodyTimer timer ? timer : null;
  }

  synchronized void add(ReadLimit limit) {
    limits.add(limit);
  }

  /** Runs the read. Past a limit it throws {@link SocketTimeoutException}, as do later reads. */
  int time(Read read) throws IOException {
    checkLimits();
    refuseIfExceeded();
    begin(read);
    int count = 0;
    try {
      count = read.run();
      return count;
    } finally {
      end(Math.max(0, count));
      // This replaces whatever a woken read has returned or thrown.
      refuseIfExceeded();
    }
  }

  /** Throws if a read has been cut off. */
  void throwIfExceeded() throws SocketTimeoutException {
    Problem problem = exceeded;
    if (problem != null) {
      throw new SocketTimeoutException(problem.detail());
    }
  }

  /** Wakes the reader if it has waited past a limit. */
  synchronized void check() {
    Running current = running;
    if (current != null) {
      count(current.read.takeProgress());
      checkLimits();
      if (exceeded != null) {
        interrupted |= current.read.wake(current.reader);
      }
    }
  }

  private synchronized void checkLimits() {
    for (int i = 0; exceeded == null && i < limits.size(); i++) {
      exceeded = limits.get(i).check();
    }
  }

  private synchronized void begin(Read read) {
    running = new Running(read, Thread.currentThread());
    waitingSinceNanos = System.nanoTime();
    reading.add(this);
  }

  private synchronized void end(int bytes) {
    running = null;
    reading.remove(this);
    if (interrupted) {
      interrupted = false;
      Thread.interrupted();
    }
    count(bytes);
  }

  private synchronized void count(int bytes) {
    long waited = System.nanoTime() - waitingSinceNanos;
    waitingSinceNanos += waited;
    limits.forEach(limit -> limit.onProgress(bytes, waited));
  }

  private void refuseIfExceeded() throws IOException {
    Problem problem = exceeded;
    if (problem == null) {
      return;
    }
    if (!response.isCommitted()) {
      ServerExchange.of(request).bodyRefused = true;
      if (request.getProtocol().startsWith("HTTP/1")) {
        // The rest of the body is not read, so the connection cannot serve another request.
        response.setHeader(HttpHeaders.CONNECTION, "close");
      }
      problems.write(request, response, problem);
      response.getOutputStream().close();
    }
    throw new SocketTimeoutException(problem.detail());
  }
}
