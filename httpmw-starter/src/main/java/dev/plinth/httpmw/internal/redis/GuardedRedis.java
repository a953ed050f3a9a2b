package dev.plinth.httpmw.internal.redis;

import static io.opentelemetry.api.common.AttributeKey.stringKey;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.plinth.internal.conventions.Instruments;
import dev.plinth.internal.threads.Daemons;
import dev.plinth.rbac.internal.Keys;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.api.metrics.Meter;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.ClusterSlotHashUtil;
import org.springframework.data.redis.connection.RedisClusterConnection;
import org.springframework.data.redis.connection.RedisClusterNode;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.core.StringRedisTemplate;

/**
 * Calls Redis with a time limit that holds for any driver and for connecting too. In a cluster,
 * each master fails and recovers by itself.
 */
public final class GuardedRedis implements AutoCloseable {
  private static final long BETWEEN_SURVEYS_NANOS = SECONDS.toNanos(10);

  final Outage outage;
  private final RedisConnectionFactory connections;
  private final StringRedisTemplate redis;
  private final String prefix;
  private final RedisUse use;
  private final Duration timeout;
  private final LongCounter bypassed;
  private final ExecutorService surveyor = Daemons.pool("plinth-redis-slots", 1, 1, 1);

  /** By the first of their slots, which a promoted replica takes over with the rest. */
  private final Map<Integer, Shard> shards = new ConcurrentHashMap<>();

  /**
   * For each slot, the first of its master's. Empty without a cluster, or until it has answered.
   */
  private volatile int[] firstSlots = {};

  private volatile boolean mayBeCluster = true;
  private final AtomicLong surveyedNanos = new AtomicLong(System.nanoTime());

  public GuardedRedis(
      RedisConnectionFactory connections,
      String service,
      Duration timeout,
      RedisUse use,
      Meter meter) {
    this.connections = connections;
    this.redis = new StringRedisTemplate(connections);
    this.prefix = "plinth:" + Keys.escape(service) + ":";
    this.timeout = timeout;
    this.use = use;
    outage = new Outage(use.name(), use.commands() + " on the keys " + prefix + "*");
    String description = "Calls that went without Redis because it was down.";
    bypassed =
        new Instruments(meter).counter("plinth.redis.bypassed", "{call}", description).build();
    // A driver's first connection is slow, and would make the first requests take Redis for down.
    shard(0)
        .call(
            () -> survey() && checkCommands(),
            Collections.max(List.of(timeout, Shard.FIRST_CONNECTION)));
  }

  /** Runs a command on a key in this service's part of Redis. Null if its master is down. */
  public <T> @Nullable T call(String key, BiFunction<StringRedisTemplate, String, T> command) {
    String full = prefix + key;
    int[] firsts = firstSlots;
    Shard shard = shard(firsts.length == 0 ? 0 : firsts[ClusterSlotHashUtil.calculateSlot(full)]);
    T result = shard.call(() -> command.apply(redis, full), timeout);
    if (result == null) {
      bypassed.add(1, Attributes.of(stringKey("use"), outage.use));
    }
    if (mayBeCluster) {
      surveyNowAndThen();
    }
    return result;
  }

  /** In the background. */
  void retryIfRefused() {
    if (outage.isRefused()) {
      shards.values().forEach(shard -> shard.probeWith(this::survey));
    }
  }

  private Shard shard(int firstSlot) {
    return shards.computeIfAbsent(
        firstSlot, any -> new Shard(outage, timeout, this::checkCommands));
  }

  private void surveyNowAndThen() {
    long now = System.nanoTime();
    long last = surveyedNanos.get();
    if (now - last >= BETWEEN_SURVEYS_NANOS && surveyedNanos.compareAndSet(last, now)) {
      try {
        Future<?> unused = surveyor.submit(this::survey);
      } catch (RejectedExecutionException busy) {
        // The last one is still waiting for its answer.
      }
    }
  }

  /** Throws if Redis refuses one of the commands that this use needs. */
  private boolean checkCommands() {
    use.check().accept(redis, prefix + use.checkKey());
    return true;
  }

  private boolean survey() {
    try (RedisConnection connection = connections.getConnection()) {
      if (connection instanceof RedisClusterConnection cluster) {
        note(cluster.clusterGetNodes());
      } else {
        mayBeCluster = false;
      }
    }
    return true;
  }

  private void note(Iterable<RedisClusterNode> nodes) {
    int[] firsts = new int[ClusterSlotHashUtil.SLOT_COUNT];
    Set<Integer> known = new HashSet<>(Set.of(0));
    for (RedisClusterNode node : nodes) {
      int[] slots = node.getSlotRange().getSlotsArray();
      int first = IntStream.of(slots).min().orElse(0);
      IntStream.of(slots).forEach(slot -> firsts[slot] = first);
      known.add(first);
    }
    firstSlots = firsts;
    // After a resharding, no call would ever find such a one working again.
    for (Integer gone : shards.keySet().stream().filter(first -> !known.contains(first)).toList()) {
      Optional.ofNullable(shards.remove(gone)).ifPresent(Shard::recovered);
    }
  }

  @Override
  public void close() {
    surveyor.shutdownNow();
    shards.values().forEach(Shard::close);
  }
}
