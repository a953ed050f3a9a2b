package dev.plinth.httpmw.internal.redis;

import dev.plinth.logz.Logz;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;

/**
 * Which shards are down. From the first to fail until the last is back is one outage, and one line.
 */
final class Outage {
  private static final Logz log = Logz.of("dev.plinth.httpmw.redis");

  /** An answer of Redis that will not change until someone corrects a setting. */
  private enum Refusal {
    CREDENTIALS("WRONGPASS|NOAUTH|ERR invalid password|ERR (Client sent )?AUTH"),
    // Inside a script, a refusal has no error code, and its words depend on the version of Redis.
    COMMAND(
        "NOPERM|ACL failure in script|The user executing the script"
            + "|ERR unknown command|Unknown Redis command called from");

    private final Pattern answer;

    Refusal(String answer) {
      this.answer = Pattern.compile(answer);
    }

    /** A cluster's driver has the answers of its nodes as suppressed exceptions. */
    Optional<String> findIn(Throwable failure) {
      return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
          .limit(16)
          .flatMap(link -> Stream.concat(Stream.of(link), Stream.of(link.getSuppressed())))
          .flatMap(link -> answer.matcher(String.valueOf(link.getMessage())).results())
          .map(MatchResult::group)
          .findFirst();
    }
  }

  final String use;
  private final String neededAccess;
  private final Set<Shard> down = new HashSet<>();
  private String cause = "";
  private @Nullable Refusal refusal;

  /** The {@code neededAccess} names the commands and keys that an ACL must allow. */
  Outage(String use, String neededAccess) {
    this.use = use;
    this.neededAccess = neededAccess;
  }

  synchronized void failed(Shard shard, Exception failure) {
    boolean isFirst = down.isEmpty();
    down.add(shard);
    for (Refusal kind : Refusal.values()) {
      // Only the matched words are kept, because the rest of an answer can quote the arguments.
      Optional<String> answer = kind.findIn(failure);
      if (answer.isPresent()) {
        refused(kind, answer.get());
        return;
      }
    }
    if (isFirst) {
      cause = NestedExceptionUtils.getMostSpecificCause(failure).toString();
      log.warn("Redis is down, and requests go on without it", "use", use, "cause", cause);
    }
  }

  private void refused(Refusal kind, String answer) {
    if (kind == refusal) {
      return;
    }
    refusal = kind;
    cause = answer;
    String message =
        kind == Refusal.CREDENTIALS
            ? "Redis refuses the credentials, and requests go on without it; check spring.data.redis.username and password"
            : "Redis refuses a command, and requests go on without it; allow the Redis user "
                + neededAccess;
    log.error(message, "use", use, "cause", cause);
  }

  synchronized void recovered(Shard shard) {
    if (down.remove(shard) && down.isEmpty()) {
      refusal = null;
      log.info("Redis is back", "use", use);
    }
  }

  synchronized boolean isRefused() {
    return refusal != null;
  }

  synchronized Map<String, Object> describe() {
    if (down.isEmpty()) {
      return Map.of("state", "ok");
    }
    String state = refusal == null ? "down" : refusal.name().toLowerCase(Locale.ROOT) + " refused";
    return Map.of("state", state, "cause", cause, "shards_down", down.size());
  }
}
