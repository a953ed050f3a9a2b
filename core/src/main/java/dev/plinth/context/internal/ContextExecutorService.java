package dev.plinth.context.internal;

import java.util.Collection;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Runs each task with the context and the MDC of the thread that submits it. Each call goes to the
 * same method of the delegate, which therefore still makes its own futures.
 */
public record ContextExecutorService(ExecutorService delegate) implements ExecutorService {
  @Override
  public void execute(Runnable task) {
    delegate.execute(Tasks.carry(task, false));
  }

  @Override
  public Future<?> submit(Runnable task) {
    return delegate.submit(Tasks.carry(task, false));
  }

  @Override
  public <T> Future<T> submit(Runnable task, T result) {
    return delegate.submit(Tasks.carry(task, false), result);
  }

  @Override
  public <T> Future<T> submit(Callable<T> task) {
    return delegate.submit(Tasks.carry(task));
  }

  @Override
  public <T> List<Future<T>> invokeAll(Collection<? extends Callable<T>> tasks)
      throws InterruptedException {
    return delegate.invokeAll(carryAll(tasks));
  }

  @Override
  public <T> List<Future<T>> invokeAll(
      Collection<? extends Callable<T>> tasks, long timeout, TimeUnit unit)
      throws InterruptedException {
    return delegate.invokeAll(carryAll(tasks), timeout, unit);
  }

  @Override
  public <T> T invokeAny(Collection<? extends Callable<T>> tasks)
      throws InterruptedException, ExecutionException {
    return delegate.invokeAny(carryAll(tasks));
  }

  @Override
  public <T> T invokeAny(Collection<? extends Callable<T>> tasks, long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    return delegate.invokeAny(carryAll(tasks), timeout, unit);
  }

  private static <T> List<Callable<T>> carryAll(Collection<? extends Callable<T>> tasks) {
    return tasks.stream().<Callable<T>>map(Tasks::carry).toList();
  }

  @Override
  public void shutdown() {
    delegate.shutdown();
  }

  @Override
  public List<Runnable> shutdownNow() {
    return delegate.shutdownNow();
  }

  @Override
  public boolean isShutdown() {
    return delegate.isShutdown();
  }

  @Override
  public boolean isTerminated() {
    return delegate.isTerminated();
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
    return delegate.awaitTermination(timeout, unit);
  }
}
