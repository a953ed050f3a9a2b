package dev.plinth.benchmarks;

import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.openjdk.jmh.util.ListStatistics;

/** A mean, and half the width of its 95% confidence interval. */
public record Figure(double mean, double error) {
  public static Figure of(double... samples) {
    ListStatistics statistics = new ListStatistics(samples);
    return new Figure(
        statistics.getMean(), samples.length < 3 ? 0 : statistics.getMeanErrorAt(0.95));
  }

  public static <T> Figure of(List<T> samples, ToDoubleFunction<T> part) {
    return of(samples.stream().mapToDouble(part).toArray());
  }

  public Figure minus(Figure other) {
    return new Figure(mean - other.mean, Math.hypot(error, other.error));
  }

  @Override
  public String toString() {
    String format = Math.abs(mean) < 100 && mean != Math.rint(mean) ? "%,.1f" : "%,.0f";
    return String.format(Locale.ROOT, error == 0 ? format : format + " ± " + format, mean, error);
  }
}
