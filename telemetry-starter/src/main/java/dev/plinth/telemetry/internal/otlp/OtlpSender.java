package dev.plinth.telemetry.internal.otlp;

import static io.opentelemetry.api.common.AttributeKey.stringKey;

import dev.plinth.telemetry.internal.delivery.ExportResult;
import dev.plinth.telemetry.internal.delivery.Sender;
import io.opentelemetry.exporter.internal.marshal.Marshaler;
import io.opentelemetry.exporter.internal.otlp.logs.LowAllocationLogsRequestMarshaler;
import io.opentelemetry.exporter.internal.otlp.metrics.LowAllocationMetricsRequestMarshaler;
import io.opentelemetry.exporter.internal.otlp.traces.LowAllocationTraceRequestMarshaler;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;

/**
 * Sends what the official marshalers write. The official exporters are not used, because they keep
 * the receiver's answer to themselves.
 */
public final class OtlpSender<T> implements Sender<T> {
  private static final int MAX_REDIRECTS = 3;

  private final Destination to;
  private final Marshaler marshaler;
  private final Consumer<Collection<T>> fill;
  private final Runnable reset;
  private final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Verdicts verdicts;
  private final AtomicBoolean answered;

  private final Post client;

  private OtlpSender(
      Destination to,
      AtomicBoolean answered,
      Marshaler marshaler,
      Consumer<Collection<T>> fill,
      Runnable reset) {
    this.to = to;
    this.answered = answered;
    this.marshaler = marshaler;
    this.fill = fill;
    this.reset = reset;
    headers.put(
        "User-Agent",
        "Plinth OTel-OTLP-Exporter-Java/"
            + Resource.getDefault().getAttribute(stringKey("telemetry.sdk.version")));
    headers.putAll(to.headers());
    headers.put("Content-Type", to.isGrpc() ? "application/grpc" : "application/x-protobuf");
    if (to.isGrpc()) {
      headers.put("te", "trailers");
    }
    if (to.gzip()) {
      headers.put(to.isGrpc() ? "grpc-encoding" : "Content-Encoding", "gzip");
    }
    verdicts = new Verdicts(to.secrets());
    client = new FallbackPost(to);
  }

  /** The senders to one receiver share {@code answered}. */
  public static Sender<SpanData> ofSpans(Destination to, AtomicBoolean answered) {
    var request = new LowAllocationTraceRequestMarshaler();
    return new OtlpSender<>(to, answered, request, request::initialize, request::reset);
  }

  public static Sender<LogRecordData> ofLogs(Destination to, AtomicBoolean answered) {
    var request = new LowAllocationLogsRequestMarshaler();
    return new OtlpSender<>(to, answered, request, request::initialize, request::reset);
  }

  public static Sender<MetricData> ofMetrics(Destination to, AtomicBoolean answered) {
    var request = new LowAllocationMetricsRequestMarshaler();
    return new OtlpSender<>(to, answered, request, request::initialize, request::reset);
  }

  @Override
  public ExportResult send(Collection<T> batch) {
    try {
      Answer answer = post(bodyOf(batch));
      ExportResult result = to.isGrpc() ? verdicts.ofGrpc(answer) : verdicts.ofHttp(answer);
      if (result.kind() != ExportResult.Kind.UNREACHABLE) {
        answered.set(true);
      }
      return result;
    } catch (FallbackPost.OkHttpUnusableException reported) {
      return ExportResult.of(
          ExportResult.Kind.REJECTED,
          "OkHttp cannot work here; set otlp.protocol to http/protobuf");
    } catch (IOException failure) {
      return Verdicts.ofFailure(failure, isConnected());
    } catch (LinkageError clash) {
      return ExportResult.of(
          ExportResult.Kind.REJECTED,
          "the versions of OpenTelemetry's jars do not fit each other ("
              + clash
              + "); let go of the older one that your build pins");
    }
  }

  /**
   * Follows the redirects that keep the body, unless they would take the user's headers elsewhere.
   */
  private Answer post(byte[] body) throws IOException {
    URI url = URI.create(to.url());
    Answer answer = client.send(url, headers, body);
    for (int hop = 0;
        hop < MAX_REDIRECTS && (answer.status() == 307 || answer.status() == 308);
        hop++) {
      try {
        url = url.resolve(answer.header("location"));
      } catch (IllegalArgumentException malformed) {
        break;
      }
      String origin = to.endpoint().origin();
      String next = url.toString();
      boolean isAsSecure =
          next.startsWith("https://")
              || (next.startsWith("http://") && origin.startsWith("http://"));
      if (!next.startsWith(origin + "/") && !(to.headers().isEmpty() && isAsSecure)) {
        break;
      }
      answer = client.send(url, headers, body);
    }
    return answer;
  }

  private byte[] bodyOf(Collection<T> batch) throws IOException {
    try {
      fill.accept(batch);
      var bytes =
          new ByteArrayOutputStream(marshaler.getBinarySerializedSize() / (to.gzip() ? 4 : 1));
      try (OutputStream out = to.gzip() ? new GZIPOutputStream(bytes) : bytes) {
        marshaler.writeBinaryTo(out);
      }
      return to.isGrpc() ? GrpcFrames.frame(bytes.toByteArray(), to.gzip()) : bytes.toByteArray();
    } finally {
      reset.run();
    }
  }

  @Override
  public boolean hasAnswered() {
    return answered.get();
  }

  @Override
  public boolean isConnected() {
    return client.isConnected();
  }

  @Override
  public void abort() {
    client.abort();
  }

  @Override
  public void close() {
    client.close();
  }
}
