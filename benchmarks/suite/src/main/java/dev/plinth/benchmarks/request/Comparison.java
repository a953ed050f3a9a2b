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
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** What each stack adds to bare Boot: CPU for a request, start-up time and live heap. */
public final class Comparison {
  private static final int ROUNDS = 15;
  private static final int STARTS = 15;

  /** Longer than any stack holds a span back. */
  private static final int FLUSH_MILLIS = 6_000;

  private final Map<String, Figure> cpu = new HashMap<>();
  private final Map<String, Figure> start = new HashMap<>();
  private final Map<String, Figure> heap = new HashMap<>();
  private final StringBuilder details = new StringBuilder(Trial.HEADING);

  private Comparison() {}

  public static void main(String[] args) throws IOException, InterruptedException, JOSEException {
    Predicate<String> wanted = Pattern.compile(args.length == 0 ? "" : args[0]).asPredicate();
    Path folder = Files.createTempDirectory("plinth-benchmark");
    try {
      Tokens tokens = Tokens.writeTo(folder);
      List<Stack> stacks = Stack.all(tokens.publicKey());
      Comparison comparison = new Comparison();
      comparison.load(stacks.stream().filter(stack -> wanted.test(stack.title())).toList(), tokens);
      if (wanted.test("Start-up")) {
        comparison.start(
            stacks.stream().filter(stack -> !stack.title().matches(".*(cache|export).*")).toList(),
            tokens);
      }
      Report.write("request", comparison.rows(), comparison.details.toString(), args.length == 0);
    } finally {
      FileSystemUtils.deleteRecursively(folder);
    }
  }

  /** The stacks take turns, so that a change in the machine's speed falls on all alike. */
  private void load(List<Stack> stacks, Tokens tokens) throws IOException, InterruptedException {
    List<Trial> trials = new ArrayList<>();
    try {
      for (Stack stack : stacks) {
        Trial trial = new Trial(stack, tokens);
        trials.add(trial);
        trial.warmUp();
      }
      Thread.sleep(FLUSH_MILLIS);
      for (Trial trial : trials) {
        trial.startCounting();
      }
      for (int i = 1; i <= ROUNDS; i++) {
        System.out.printf("Round %d of %d%n", i, ROUNDS);
        for (Trial trial : trials) {
          trial.measure();
        }
      }
      Thread.sleep(FLUSH_MILLIS);
      for (Trial trial : trials) {
        cpu.put(trial.title, trial.cpuMicros());
        details.append(trial.details());
      }
    } finally {
      trials.forEach(Trial::close);
    }
  }

  private void start(List<Stack> stacks, Tokens tokens) throws IOException, InterruptedException {
    record Start(double millis, double megabytes) {}
    Map<String, List<Start>> starts = new HashMap<>();
    for (int i = 1; i <= STARTS; i++) {
      System.out.printf("Start-up %d of %d%n", i, STARTS);
      for (Stack stack : stacks) {
        try (Receiver receiver = new Receiver();
            Running service = new Running(stack, tokens, receiver.url())) {
          starts
              .computeIfAbsent(stack.title(), title -> new ArrayList<>())
              .add(new Start(service.startMillis, service.liveHeapMegabytes()));
        }
      }
    }
    starts.forEach(
        (title, all) -> {
          start.put(title, Figure.of(all, Start::millis));
          heap.put(title, Figure.of(all, Start::megabytes));
        });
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
