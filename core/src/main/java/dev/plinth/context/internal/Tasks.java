package dev.plinth.context.internal;

import static java.util.Objects.requireNonNullElse;

import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import org.slf4j.MDC;

/** Runs work in a context, with the MDC of whoever gave it, and leaves the thread as it was. */
public final class Tasks {
  /** The task, bound to the current context. With {@code detached}, the deadline stays behind. */
  public static Runnable carry(Runnable task, boolean detached) {
    Origin origin = new Origin(detached ? detached() : Context.current());
    return task instanceof Comparable ? new OrderedTask(task, origin) : new Task(task, origin);
  }

  /** The task, bound to the current context. */
  public static <T> Callable<T> carry(Callable<T> task) {
    return carry(task, new Origin(Context.current()));
  }

  /** The task, bound to the current context without its deadline. */
  public static <T> Callable<T> carryDetached(Callable<T> task) {
    return carry(task, new Origin(detached()));
  }

  private static <T> Callable<T> carry(Callable<T> task, Origin origin) {
    return () -> {
      try (Scope ignored = origin.enter()) {
        return task.call();
      }
    };
  }

  /** The current context without its deadline. */
  public static Context detached() {
    Context context = Context.current();
    boolean hasDeadline = context.get(DeadlineKey.END_NANOS) != null;
    return hasDeadline ? context.with(DeadlineKey.END_NANOS, OptionalLong.empty()) : context;
  }

  private record Origin(Context context, Map<String, String> mdc) {
    Origin(Context context) {
      this(context, currentMdc());
    }

    private static Map<String, String> currentMdc() {
      return requireNonNullElse(MDC.getCopyOfContextMap(), Collections.emptyMap());
    }

    Scope enter() {
      Origin thread = new Origin(Context.current());
      restore(context);
      // What a thread factory has put there stays, but not the trace of a caller that runs this.
      Map<String, String> both = new HashMap<>(currentMdc());
      both.putAll(mdc);
      MDC.setContextMap(both);
      return () -> {
        restore(thread.context);
        MDC.setContextMap(thread.mdc);
      };
    }
  }

  private static class Task implements Runnable {
    final Runnable task;
    private final Origin origin;

    Task(Runnable task, Origin origin) {
      this.task = task;
      this.origin = origin;
    }

    @Override
    public void run() {
      try (Scope ignored = origin.enter()) {
        task.run();
      }
    }

    /** An executor names a task that it refuses. */
    @Override
    public String toString() {
      return task.toString();
    }
  }

  /** Keeps its task's place in a priority queue. */
  @SuppressWarnings("ComparableType")
  private static final class OrderedTask extends Task implements Comparable<Runnable> {
    OrderedTask(Runnable task, Origin origin) {
      super(task, origin);
    }

    @Override
    @SuppressWarnings("unchecked") // The queue would make the same cast.
    public int compareTo(Runnable other) {
      return ((Comparable<Object>) task)
          .compareTo(other instanceof Task carried ? carried.task : other);
    }
  }

  /**
   * A scope that the application leaves open makes OpenTelemetry ignore the closing of all those
   * around it, and the next work on this thread would run as this one's user.
   */
  @SuppressWarnings({"MustBeClosedChecker", "resource"})
  public static void restore(Context before) {
    if (Context.current() != before) {
      before.makeCurrent();
    }
  }
}
