package dev.plinth.benchmarks.request;

import dev.plinth.benchmarks.Figure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** One stack under load, with a receiver of its own, and what has been measured of it. */
final class Trial implements AutoCloseable {
  static final String HEADING =
      "| Stack | CPU for a request, µs | Requests a second | p99, ms | Spans arrived | Lines written | Records arrived |\n|---|--:|--:|--:|--:|--:|--:|\n";

  private static final int WARM_UP_SECONDS = 100;
  private static final int SPELL_SECONDS = 5;
  private static final int ROUND_SECONDS = 3;

  final String title;

  private final Receiver receiver;
  private final Running service;
  private final List<Running.Round> rounds = new ArrayList<>();
  private long requests;

  Trial(Stack stack, Tokens tokens) throws IOException, InterruptedException {
    title = stack.title();
    receiver = new Receiver();
    try {
      service = new Running(stack, tokens, receiver.url());
    } catch (IOException | InterruptedException | RuntimeException failure) {
      receiver.close();
      throw failure;
    }
  }

  void warmUp() throws IOException {
    System.out.printf("%s: warming up for %d s%n", title, WARM_UP_SECONDS);
    // In spells, so that the compiler has seen connections end before the measurement.
    for (int i = 0; i < WARM_UP_SECONDS / SPELL_SECONDS; i++) {
      System.out.printf("    %.1f µs%n", service.load(SPELL_SECONDS).cpuMicros());
    }
  }

  void startCounting() throws IOException {
    service.forgetLines();
    receiver.spans.set(0);
    receiver.records.set(0);
  }

  void measure() throws IOException {
    // Threads and cached tokens have gone while the others had their turns.
    requests += service.load(1).requests();
    Running.Round round = service.load(ROUND_SECONDS);
    requests += round.requests();
    rounds.add(round);
    System.out.printf("    %s: %.1f µs%n", title, round.cpuMicros());
  }

  Figure cpuMicros() {
    return Figure.of(rounds, Running.Round::cpuMicros);
  }

  /** A line of the table under {@link #HEADING}. */
  String details() throws IOException {
    return String.format(
        Locale.ROOT,
        "| %s | %s | %,.0f | %s | %.1f%% | %.1f%% | %.1f%% |%n",
        title,
        cpuMicros(),
        Figure.of(rounds, Running.Round::requests).mean() / ROUND_SECONDS,
        Figure.of(rounds, Running.Round::p99Millis),
        percent(receiver.spans.get()),
        percent(service.accessLines()),
        percent(receiver.records.get()));
  }

  private double percent(long count) {
    return 100.0 * (double) count / (double) requests;
  }

  @Override
  public void close() {
    service.close();
    receiver.close();
  }
}
