package dev.plinth.httpmw.internal.ratelimit;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.plinth.httpmw.internal.redis.GuardedRedis;
import dev.plinth.testing.Redis;
import io.opentelemetry.api.metrics.MeterProvider;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;

class RateStoreTest {
  private final AtomicLong now = new AtomicLong(-SECONDS.toNanos(100));

  @Property(tries = 200, seed = "5", shrinking = ShrinkingMode.OFF)
  void noWindowHoldsMoreThanTheLimitAndNoneIsRefusedLong(@ForAll long seed) {
    var random = new Random(seed);
    int limit = 1 + random.nextInt(100);
    var store = new MemoryRateStore(limit, Duration.ofMillis(6400), now::get);
    var admitted = new ArrayList<Long>();
    for (int i = 0; i < 400; i++) {
      long millis =
          NANOSECONDS.toMillis(
              now.addAndGet(MILLISECONDS.toNanos(random.nextInt(1 << random.nextInt(11)))));
      RateStore.Verdict verdict = store.admit("k");
      assertThat(verdict.resetMillis()).isBetween(1L, 6400L);
      if (verdict.admitted()) {
        admitted.add(millis);
        assertThat(admitted.stream().filter(time -> time > millis - 6400).count())
            .isLessThanOrEqualTo(limit);
      } else {
        assertThat(admitted.stream().filter(time -> time > millis - 6500).count())
            .isGreaterThanOrEqualTo(limit);
      }
    }
  }

  @Test
  void aMillionKeysNeitherGrowTheStoreNorFreeABusyOne() {
    var store = new MemoryRateStore(1, Duration.ofMinutes(1), now::get);
    int admitted = 0;
    for (int i = 0; i < 1_000_000; i++) {
      store.admit("ip:" + i);
      admitted += i % 100 == 0 && store.admit("busy").admitted() ? 1 : 0;
    }
    assertThat(store.windows.size()).isLessThanOrEqualTo(MemoryRateStore.MAX_KEYS);
    assertThat(admitted).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"1,50,110000", "10,50,110000", "50,50,500000", "60,50,110000"})
  void aFloodOfOneOffKeysDoesNotMakeItForgetTheBusyOnes(int limit, int hits, int flood) {
    var store = new MemoryRateStore(limit, Duration.ofHours(1), now::get);
    IntStream.range(0, 100 * hits).forEach(i -> store.admit("busy:" + i % 100));

    for (int i = 0; i < flood; i++) {
      now.addAndGet(MICROSECONDS.toNanos(100));
      store.admit("ip:" + i);
    }

    assertThat(IntStream.range(0, 100).mapToObj(i -> store.admit("busy:" + i)))
        .extracting(RateStore.Verdict::admitted, RateStore.Verdict::remaining)
        .containsOnly(tuple(hits < limit, (long) Math.max(0, limit - hits - 1)));
  }

  @Test
  void keysThatWereBusyInAnEarlierWindowLeaveRoomForNewOnes() {
    var store = new MemoryRateStore(3, Duration.ofMinutes(1), now::get);
    IntStream.range(0, 4 * 99_000).forEach(i -> store.admit("old:" + i % 99_000));
    now.addAndGet(SECONDS.toNanos(61));

    IntStream.range(0, 99_000).forEach(i -> store.admit("new:" + i));

    assertThat(IntStream.range(0, 99_000).allMatch(i -> store.admit("new:" + i).remaining() == 1))
        .isTrue();
  }

  @Test
  void threadsThatFloodItTogetherKeepBothOfItsLimits() {
    var store = new MemoryRateStore(1_000, Duration.ofHours(1), now::get);
    var admitted = new AtomicLong();
    Runnable flood =
        () -> {
          for (int i = 0; i < 60_000; i++) {
            store.admit(Thread.currentThread().getName() + ":" + i);
            admitted.addAndGet(store.admit("busy").admitted() ? 1 : 0);
          }
        };

    Stream.generate(() -> CompletableFuture.runAsync(flood, task -> new Thread(task).start()))
        .limit(4)
        .toList()
        .forEach(CompletableFuture::join);

    assertThat(admitted).hasValue(1_000);
    assertThat(store.windows.size()).isLessThanOrEqualTo(MemoryRateStore.MAX_KEYS);
  }

  @Test
  void redisSlidesItsWindowAndReadsWhatAnEarlierReleaseStored() throws IOException {
    try (var redis = new Redis()) {
      var connections = new LettuceConnectionFactory("127.0.0.1", redis.port);
      connections.start();
      try (var guarded =
          new GuardedRedis(
              connections,
              "s",
              Duration.ofSeconds(9),
              RedisRateStore.USE,
              MeterProvider.noop().get(""))) {
        var store = new RedisRateStore(guarded, 5, Duration.ofHours(1));
        long millis = System.currentTimeMillis();
        new StringRedisTemplate(connections)
            .opsForValue()
            .set("plinth:s:rate:k", (millis - 3_700_000) + ":2 " + (millis - 3_000_000) + ":3 ");
        assertThat(Stream.generate(() -> store.admit("k")).limit(3).toList())
            .allMatch(
                verdict -> verdict.resetMillis() > 500_000 && verdict.resetMillis() <= 600_000)
            .extracting(RateStore.Verdict::admitted, RateStore.Verdict::remaining)
            .containsExactly(tuple(true, 1L), tuple(true, 0L), tuple(false, 0L));
      } finally {
        connections.destroy();
      }
    }
  }
}
