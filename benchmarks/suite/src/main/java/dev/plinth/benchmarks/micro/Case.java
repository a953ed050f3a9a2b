package dev.plinth.benchmarks.micro;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * One row of the suite.
 *
 * @param plinth the name of Plinth's benchmark method
 * @param peers those of the peers
 * @param setting the benchmark's parameter, if it has one
 */
record Case(
    String title, String plinth, List<String> peers, String setting, int threads, double target) {
  private record Way(
      String method,
      String title,
      double counterTarget,
      double histogramTarget,
      List<String> peers) {}

  private record Variant(Recording.Setting setting, int threads, String title, boolean sdkOnly) {}

  /** How many JVMs each library gets: more for the cases whose target is not just to draw level. */
  int forks() {
    return target == 1.0 ? 2 : 4;
  }

  static List<Case> all() {
    List<Case> cases = new ArrayList<>(recording());
    for (int size : List.of(1, 3, 10)) {
      cases.add(
          simple(
              "Building a set of " + size, "of" + size + "Plinth", "", 1.0, "of" + size + "Otel"));
    }
    for (int series : List.of(10_000, 100_000)) {
      cases.add(
          simple(
              String.format(Locale.ROOT, "Collecting %,d series", series),
              "collectPlinth",
              Integer.toString(series),
              1.0,
              "collectOtel",
              "collectReusing"));
    }
    cases.add(
        simple(
            "A JSON log line through `Logz`",
            "logzPlinth",
            "",
            0.33,
            "slf4jLogstash",
            "slf4jBoot"));
    cases.add(
        simple(
            "A JSON log line through SLF4J", "slf4jPlinth", "", 0.5, "slf4jLogstash", "slf4jBoot"));
    cases.add(simple("An outbound call on loopback", "callPlinth", "", 1.15, "callPlain"));
    return cases;
  }

  private static Case simple(
      String title, String plinth, String setting, double target, String... peers) {
    return new Case(title, plinth, List.of(peers), setting, 1, target);
  }

  private static List<Case> recording() {
    List<Way> ways =
        List.of(
            new Way(
                "callSite",
                "attributes at the call site",
                0.5,
                0.5,
                List.of("Otel", "Micrometer", "Prometheus")),
            new Way("prebuilt", "prebuilt `Attributes`", 1.0, 0.67, List.of("Otel")),
            new Way("bound", "bound handle", 1.1, 0.67, List.of("Micrometer", "Prometheus")));
    List<Variant> variants =
        List.of(
            new Variant(Recording.Setting.PLAIN, 1, "", false),
            new Variant(Recording.Setting.ONE_SERIES, 2, "; two threads, one series", false),
            new Variant(Recording.Setting.PLAIN, 2, "; two threads, many series", false),
            new Variant(Recording.Setting.DELTA, 1, "; delta", true),
            new Variant(Recording.Setting.TWO_READERS, 1, "; two readers", true),
            new Variant(Recording.Setting.VIEW, 1, "; a view drops a key", true),
            new Variant(Recording.Setting.IN_SPAN, 1, "; in a sampled span", false));
    List<Case> cases = new ArrayList<>();
    for (Variant variant : variants) {
      for (Way way : ways) {
        for (String kind : List.of("Counter", "Histogram")) {
          // Only the SDK has deltas, readers and views, and its stable API has no handles.
          List<String> peers =
              variant.sdkOnly()
                  ? List.of(way.method().replace("bound", "prebuilt") + kind + "Otel")
                  : way.peers().stream().map(peer -> way.method() + kind + peer).toList();
          double target =
              !variant.title().isEmpty()
                  ? 1.0
                  : kind.equals("Counter") ? way.counterTarget() : way.histogramTarget();
          cases.add(
              new Case(
                  kind + ", " + way.title() + variant.title(),
                  way.method() + kind + "Plinth",
                  peers,
                  variant.setting().name(),
                  variant.threads(),
                  target));
        }
      }
    }
    return cases;
  }
}
