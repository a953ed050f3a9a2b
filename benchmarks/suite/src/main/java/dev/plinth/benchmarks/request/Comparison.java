package dev.plinth.benchmarks.request;

import com.nimbusds.jose.JOSEException;
import dev.plinth.benchmarks.Figure;
import dev.plinth.benchmarks.Report;
import dev.plinth.benchmarks.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** What each stack adds to bare Boot: CPU for a request, start-up time and live heap. */
public final class Comparison {
  private static final int WARM_UP_SECONDS = 110;
  private static final int ROUNDS = 8;
  private static final int ROUND_SECONDS = 5;
  private static final int STARTS = 15;

  /** Longer than any stack holds a span back. */
  private static final int FLUSH_MILLIS = 6_000;

  private final Map<String, Figure> cpu = new HashMap<>();
  private final Map<String, Figure> start = new HashMap<>();
  private final Map<String, Figure> heap = new HashMap<>();
  private final StringBuilder details =
      new StringBuilder(
          "| Stack | CPU for a request, µs | Requests a second | p99, ms | Spans arrived | Lines written | Records arrived |\n|---|--:|--:|--:|--:|--:|--:|\n");

  private Comparison() {}

  public static void main(String[] args) throws IOException, InterruptedException, JOSEException {
    Predicate<String> wanted = Pattern.compile(args.length == 0 ? "" : args[0]).asPredicate();
    Path folder = Files.createTempDirectory("plinth-benchmark");
    try (Receiver receiver = new Receiver()) {
      Tokens tokens = Tokens.writeTo(folder);
      List<Stack> stacks = Stack.all(receiver.url(), tokens.publicKey());
      Comparison comparison = new Comparison();
      for (Stack stack : stacks) {
        if (wanted.test(stack.title())) {
          comparison.load(stack, tokens, receiver);
        }
      }
      if (wanted.test("Start-up")) {
        comparison.start(
            stacks.stream()
                .filter(stack -> !stack.title().matches(".*(cache|export|again).*"))
                .toList(),
            tokens);
      }
      Report.write("request", comparison.rows(), comparison.details.toString(), args.length == 0);
    } finally {
      FileSystemUtils.deleteRecursively(folder);
    }
  }

  private void load(Stack stack, Tokens tokens, Receiver receiver)
      throws IOException, InterruptedException {
    System.out.printf("%s: warming up for %d s%n", stack.title(), WARM_UP_SECONDS);
    try (Running service = new Running(stack, tokens)) {
      // In spells, so that the compiler has seen connections end before the measurement.
      for (int i = 0; i < WARM_UP_SECONDS / ROUND_SECONDS; i++) {
        System.out.printf("    warming: %.1f µs%n", service.load(ROUND_SECONDS).cpuMicros());
      }
      Thread.sleep(FLUSH_MILLIS);
      service.forgetLines();
      receiver.spans.set(0);
      receiver.records.set(0);
      List<Running.Round> rounds = new ArrayList<>();
      for (int i = 0; i < ROUNDS; i++) {
        rounds.add(service.load(ROUND_SECONDS));
        System.out.printf("    %.1f µs for a request%n", rounds.get(i).cpuMicros());
      }
      Thread.sleep(FLUSH_MILLIS);
      double requests = rounds.stream().mapToDouble(Running.Round::requests).sum();
      cpu.put(stack.title(), figure(rounds, Running.Round::cpuMicros));
      details.append(
          String.format(
              Locale.ROOT,
              "| %s | %s | %,.0f | %s | %.1f%% | %.1f%% | %.1f%% |%n",
              stack.title(),
              cpu.get(stack.title()),
              requests / (ROUNDS * ROUND_SECONDS),
              figure(rounds, Running.Round::p99Millis),
              100.0 * receiver.spans.doubleValue() / requests,
              100.0 * (double) service.accessLines() / requests,
              100.0 * receiver.records.doubleValue() / requests));
    }
  }

  /** The stacks take turns, so that a change in the machine's speed falls on all alike. */
  private void start(List<Stack> stacks, Tokens tokens) throws IOException, InterruptedException {
    record Start(double millis, double megabytes) {}
    Map<String, List<Start>> starts = new HashMap<>();
    for (int i = 1; i <= STARTS; i++) {
      System.out.printf("Start-up %d of %d%n", i, STARTS);
      for (Stack stack : stacks) {
        try (Running service = new Running(stack, tokens)) {
          starts
              .computeIfAbsent(stack.title(), title -> new ArrayList<>())
              .add(new Start(service.startMillis, service.liveHeapMegabytes()));
        }
      }
    }
    starts.forEach(
        (title, all) -> {
          start.put(title, figure(all, Start::millis));
          heap.put(title, figure(all, Start::megabytes));
        });
  }

  private static <T> Figure figure(List<T> samples, ToDoubleFunction<T> part) {
    return Figure.of(samples.stream().mapToDouble(part).toArray());
  }

  private List<Row> rows() {
    return Stream.of(
            added("CPU added to a request", "µs", cpu, "", 0.25),
            added(
                "CPU added to a request, the peers with a token cache",
                "µs",
                cpu,
                Stack.CACHED,
                0.5),
            added("Time added to the start-up", "ms", start, "", 1.0),
            added("Live heap added", "MB", heap, "", 1.0))
        .flatMap(Optional::stream)
        .toList();
  }

  /** Empty if a partial run has left out a stack that the row needs. */
  private static Optional<Row> added(
      String title, String unit, Map<String, Figure> figures, String variant, double target) {
    Figure bare = figures.get(Stack.BARE);
    Figure plinth = figures.get(Stack.PLINTH);
    Map<String, Figure> peers = new HashMap<>();
    for (String peer : Stack.PEERS) {
      Figure figure = figures.get(peer + variant);
      if (figure != null && bare != null) {
        peers.put(peer, figure.minus(bare));
      }
    }
    return bare == null || plinth == null || peers.isEmpty()
        ? Optional.empty()
        : Optional.of(Row.of(title, unit, plinth.minus(bare), peers, target));
  }
}
