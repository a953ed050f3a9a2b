package dev.plinth.telemetry.internal;

import dev.plinth.metric.internal.MetricEngine;
import dev.plinth.telemetry.internal.delivery.Deliveries;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.logs.LoggerProvider;
import io.opentelemetry.api.metrics.MeterProvider;
import io.opentelemetry.api.trace.TracerProvider;
import io.opentelemetry.context.propagation.ContextPropagators;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One application's {@link OpenTelemetry}. The SDK's own class takes only the SDK's meter provider.
 * Until this is started, and if it never is, nothing is recorded.
 */
public final class Telemetry implements OpenTelemetry {

  private final MetricEngine engine = new MetricEngine();
  private final Deliveries deliveries = new Deliveries();
  private volatile String summary = "Telemetry is switched off";
  private volatile MeterProvider meters = engine;
  private volatile TracerProvider tracers = TracerProvider.noop();
  private volatile LoggerProvider loggers = LoggerProvider.noop();
  private volatile ContextPropagators propagators = ContextPropagators.noop();
  private final AtomicReference<@Nullable Shutdown> shutdown = new AtomicReference<>();

  /** Sets the propagators, which work whether or not this is started. */
  public void propagateWith(ContextPropagators propagators) {
    this.propagators = propagators;
  }

  /**
   * Starts the providers. If one fails, those already made are shut down.
   *
   * @param meters this object's own meter provider, or the one to use in its place
   */
  public void start(Plan plan, Additions additions, MeterProvider meters) {
    Shutdown steps = new Shutdown(plan.shutdownTimeout());
    Providers providers = new Providers(plan, additions, steps, deliveries);
    shutdown.set(steps);
    try {
      if (plan.recordsSpansAndLogs()) {
        this.tracers = providers.traces();
        this.loggers = providers.logs();
      }
      this.meters = meters;
      if (engine.equals(meters)) {
        providers.metrics(engine);
      }
      providers.measure(meters.get("dev.plinth.telemetry"));
    } catch (RuntimeException | Error failure) {
      stop();
      throw failure;
    }
    summary = plan.summary(engine.equals(meters));
  }

  public Deliveries deliveries() {
    return deliveries;
  }

  /** What is sent where. */
  public String summary() {
    return summary;
  }

  /** Sends what is waiting and stops, within the plan's time limit. Later calls do nothing. */
  public void stop() {
    Shutdown steps = shutdown.getAndSet(null);
    if (steps != null) {
      steps.run();
    }
  }

  @Override
  public TracerProvider getTracerProvider() {
    return tracers;
  }

  @Override
  public MeterProvider getMeterProvider() {
    return meters;
  }

  @Override
  public LoggerProvider getLogsBridge() {
    return loggers;
  }

  @Override
  public ContextPropagators getPropagators() {
    return propagators;
  }
}
