package dev.plinth.logz;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.context.Deadline;
import dev.plinth.context.RequestContext;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;

/** It is in this module because the MDC needs a logging library. */
class WrappedExecutorTest {
  @Test
  void everyWayOfSubmittingCarriesTheMdcAndTheContextAndLeavesNoneBehind() throws Exception {
    List<String> seen = new CopyOnWriteArrayList<>();
    Runnable task =
        () ->
            seen.add(
                MDC.get("shop")
                    + " "
                    + RequestContext.requestId().orElse(null)
                    + " "
                    + Deadline.remaining().isPresent());
    List<Callable<Object>> tasks = List.of(Executors.callable(task, "done"));
    ExecutorService plain = Executors.newSingleThreadExecutor();
    ExecutorService pool = RequestContext.wrap(plain);
    try (var mdc = MDC.putCloseable("shop", "north");
        var id = RequestContext.withRequestId("r-1");
        var deadline = Deadline.withTimeout(Duration.ofHours(1))) {
      RequestContext.wrap((Executor) plain).execute(task);
      pool.execute(task);
      pool.submit(task).get();
      assertThat(pool.submit(task, "result").get()).isEqualTo("result");
      assertThat(pool.submit(tasks.get(0)).get()).isEqualTo("done");
      pool.invokeAll(tasks);
      pool.invokeAll(tasks, 1, MINUTES);
      pool.invokeAny(tasks);
      pool.invokeAny(tasks, 1, MINUTES);
      assertThat(seen).hasSize(9).containsOnly("north r-1 true");

      plain.submit(task).get();
      assertThat(seen).endsWith("null null false");
    } finally {
      pool.shutdown();
    }
    assertThat(pool.awaitTermination(1, MINUTES)).isTrue();
    assertThat(plain.isTerminated()).isTrue();
  }
}
