package dev.plinth.telemetry.internal.jdbc;

import dev.plinth.internal.conventions.HttpConventions;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.TracerProvider;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Gives each statement its span and its measurement. The span is made once the statement has ended,
 * because the outcome decides whether its text may be shown.
 */
final class Statements {
  private static final String SCOPE = "dev.plinth.jdbc";
  private static final List<Double> BOUNDS =
      List.of(0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1d, 5d, 10d);
  private static final int MAX_IN_BATCH = 20;

  /** The application's call on the driver. */
  interface Call {
    @Nullable Object proceed() throws Throwable;
  }

  /** The execution that a thread is in. One that passes two proxies is recorded by the outer. */
  private static final class Execution {
    /** The innermost proxy sets this, since it is nearest to the server. */
    Database database;

    Execution(Database database) {
      this.database = database;
    }
  }

  private static final ThreadLocal<@Nullable Execution> executing = new ThreadLocal<>();

  /** The SQL that a thread is preparing, so that two proxies do not both record its failure. */
  private static final ThreadLocal<@Nullable String> preparing = new ThreadLocal<>();

  private final Repeats repeats;
  private volatile Tracer tracer = TracerProvider.noop().get(SCOPE);
  private volatile @Nullable DoubleHistogram durations;

  Statements(Repeats repeats) {
    this.repeats = repeats;
  }

  void reportTo(OpenTelemetry telemetry) {
    tracer = telemetry.getTracer(SCOPE);
    durations =
        telemetry
            .getMeter(SCOPE)
            .histogramBuilder("db.client.operation.duration")
            .setUnit("s")
            .setDescription("Duration of database client operations.")
            .setExplicitBucketBoundariesAdvice(BOUNDS)
            .build();
  }

  /** Prepares a statement, and records it only if that fails. */
  @Nullable Object prepare(String sql, Supplier<Database> database, Call call) throws Throwable {
    String outer = preparing.get();
    if (executing.get() != null || sql.equals(outer)) {
      return call.proceed();
    }
    preparing.set(sql);
    long start = System.nanoTime();
    try {
      return call.proceed();
    } catch (Throwable failure) {
      record(List.of(sql), 1, database.get(), start, failure);
      throw failure;
    } finally {
      preparing.set(outer);
    }
  }

  /** Runs and records one statement, or a batch of {@code batchSize} statements. */
  @Nullable Object execute(List<String> sql, int batchSize, Database database, Call call)
      throws Throwable {
    Execution outer = executing.get();
    if (outer != null) {
      outer.database = database;
      return call.proceed();
    }
    var execution = new Execution(database);
    executing.set(execution);
    Throwable failure = null;
    long start = System.nanoTime();
    try {
      return call.proceed();
    } catch (Throwable thrown) {
      failure = thrown;
      throw thrown;
    } finally {
      executing.set(null);
      record(sql, batchSize, execution.database, start, failure);
    }
  }

  private void record(
      List<String> sql, int batchSize, Database database, long start, @Nullable Throwable failure) {
    long nanos = System.nanoTime() - start;
    Instant end = Instant.now();
    try {
      Database.Described statement = describe(sql, batchSize, database, failure);
      Span span = startSpan(statement, end.minusNanos(nanos));
      if (batchSize > 1) {
        span.setAttribute("db.operation.batch.size", batchSize);
      }
      Attributes measured = statement.ofMeasurement();
      if (failure != null) {
        Attributes error = errorAttributes(failure, database);
        span.setAllAttributes(error).setStatus(StatusCode.ERROR);
        measured = measured.toBuilder().putAll(error).build();
      }
      span.end(end);
      repeats.count(batchSize > 1 ? null : statement.query(), nanos);
      DoubleHistogram histogram = durations;
      if (histogram != null) {
        histogram.record(nanos / 1e9, measured);
      }
    } catch (RuntimeException unexpected) {
      logNotRecorded(unexpected);
    }
  }

  private static Database.Described describe(
      List<String> sql, int batchSize, Database database, @Nullable Throwable failure) {
    if (failure != null && !SqlFailures.mayShowText(failure, sql, database.system)) {
      return database.describe(Query.WITHHELD);
    }
    if (batchSize == 1) {
      return database.describe(sql.get(0));
    }
    List<Query> distinct =
        sql.stream()
            .map(one -> database.describe(one).query())
            .distinct()
            .limit(MAX_IN_BATCH)
            .toList();
    return database.describe(Query.batchOf(distinct));
  }

  private Span startSpan(Database.Described statement, Instant start) {
    if (!Span.current().getSpanContext().isValid()) {
      return Span.getInvalid();
    }
    return tracer
        .spanBuilder(statement.name())
        .setSpanKind(SpanKind.CLIENT)
        .setAllAttributes(statement.ofSpan())
        .setStartTimestamp(start)
        .startSpan();
  }

  /** Leaves out the message, in which databases quote the statement and its values. */
  private static Attributes errorAttributes(Throwable failure, Database database) {
    AttributesBuilder error =
        Attributes.builder().put(HttpConventions.ERROR_TYPE, failure.getClass().getName());
    String status = failure instanceof SQLException refused ? database.statusOf(refused) : null;
    if (status != null) {
      error.put("db.response.status_code", status);
    }
    return error.build();
  }

  static void logNotRecorded(RuntimeException failure) {
    LoggerFactory.getLogger("dev.plinth.telemetry.jdbc")
        .debug("A statement was not recorded", failure);
  }
}
