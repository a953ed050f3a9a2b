package dev.plinth.httpmw.internal.redis;

import dev.plinth.internal.compat.HealthBridge;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** How Plinth's uses of Redis are doing. */
public final class RedisHealth {
  private final List<GuardedRedis> uses = new CopyOnWriteArrayList<>();

  void add(GuardedRedis use) {
    uses.add(use);
  }

  /** Health stays up through an outage, which ends by itself. A refusal does not, so it is down. */
  public HealthBridge.Report check() {
    Map<String, Object> details = new TreeMap<>();
    // A balancer sends no requests to a service that is down, so nothing else would try again.
    uses.forEach(GuardedRedis::retryIfRefused);
    uses.forEach(use -> details.put(use.outage.use, use.outage.describe()));
    return new HealthBridge.Report(uses.stream().noneMatch(use -> use.outage.isRefused()), details);
  }
}
