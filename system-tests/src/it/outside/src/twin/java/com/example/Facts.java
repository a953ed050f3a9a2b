package com.example;

import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import com.jayway.jsonpath.JsonPath;
import com.sun.net.httpserver.HttpServer;
import dev.plinth.testing.OtlpReceiver;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.trace.v1.Span;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import org.springframework.boot.SpringApplication;

/**
 * Runs the service, uses it, and notes all that can be seen of it from outside, as keys and values.
 */
final class Facts {
  private static final List<String> PATHS =
      List.of(
          "/orders/7",
          "/orders/x",
          "/calls",
          "/mono",
          "/threads",
          "/quiet",
          "/closed",
          "/crash",
          "/gone",
          "/private",
          "/credit",
          "/busy",
          "/nowhere");
  private static final Path LOG = Path.of("target/twin.log");
  private static final String PARENT = "b7ad6b7169203331";

  private final Map<String, String> facts = new ConcurrentSkipListMap<>();
  private final HttpClient http = HttpClient.newHttpClient();
  private String service;

  static Map<String, String> gather() throws Exception {
    return new Facts().run();
  }

  private Map<String, String> run() throws Exception {
    HttpServer stock = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    stock.createContext(
        "/",
        call -> {
          call.getRequestHeaders()
              .forEach(
                  (name, values) ->
                      note(
                          "sent" + call.getRequestURI() + "." + name.toLowerCase(Locale.ROOT),
                          values));
          call.sendResponseHeaders(204, -1);
          call.close();
        });
    stock.start();
    try (var collector = new OtlpReceiver(OtlpReceiver.Transport.HTTP)) {
      try (var context =
          SpringApplication.run(
              Twin.class,
              "--collector=" + collector.url(),
              "--stock=http://127.0.0.1:" + stock.getAddress().getPort())) {
        service = "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
        for (String path : PATHS) {
          noteResponse(path);
        }
        // B3, which Boot reads unless it is told not to.
        if (get("/actuator/health").statusCode() == 200) {
          note(
              "actuator.b3",
              get("/mono", "b3", "c".repeat(32) + "-" + PARENT + "-1")
                  .body()
                  .equals("c".repeat(32)));
          noteActuator();
          // A pool takes its meters away when it closes, so they must be exported before that.
          await()
              .until(
                  () ->
                      collector.metrics.stream()
                          .anyMatch(metric -> metric.getName().startsWith("hikaricp")));
        }
        await().until(() -> Files.readString(LOG).contains("no prices"));
      }
      noteSpans(collector.spans);
      collector.metrics.forEach(this::noteExport);
      if (facts.containsKey("actuator.metrics")) {
        collector.metrics.forEach(metric -> noteMeter("actuator.exported.", metric.getName()));
      }
      var resource = OtlpReceiver.toMap(collector.resources.get(0).getAttributesList());
      List.of("service.name", "team").forEach(key -> note("resource." + key, resource.get(key)));
      Files.readAllLines(LOG).forEach(this::noteLine);
    } finally {
      stock.stop(0);
    }
    return facts;
  }

  private static String traceOf(String path) {
    return "a".repeat(30) + "%02d".formatted(PATHS.indexOf(path));
  }

  /** What differs between any two runs is left out. */
  private void note(String key, Object value) {
    facts.put(
        key,
        String.valueOf(value)
            .replaceAll("127\\.0\\.0\\.1:\\d+", "HOST")
            .replaceAll("\\b(?!a{30})\\p{XDigit}{32}\\b", "TRACE")
            .replaceAll("\\b\\p{XDigit}{16}\\b", "SPAN"));
  }

  private HttpResponse<String> get(String path, String... headers) throws Exception {
    var request = HttpRequest.newBuilder(URI.create(service + path)).header("X-Request-ID", "r-1");
    return http.send(
        (headers.length == 0 ? request : request.headers(headers)).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private void noteResponse(String path) throws Exception {
    var response =
        get(path, "traceparent", "00-" + traceOf(path) + "-" + PARENT + "-01", "shop", "north");
    String key = (response.statusCode() < 400 ? "answer" : "error") + path;
    note(key + ".status", response.statusCode());
    response
        .headers()
        .map()
        .forEach(
            (name, values) -> {
              if (!name.matches("date|content-length|transfer-encoding|connection")) {
                note(key + ".header." + name, values);
              }
            });
    if (response.body().startsWith("{")) {
      JsonPath.<Map<String, Object>>read(response.body(), "$")
          .forEach(
              (name, value) ->
                  note(
                      key + ".body." + name,
                      name.equals("timestamp") ? value.toString().replaceAll("\\d", "0") : value));
    } else {
      note(key + ".body", response.body());
    }
  }

  private void noteActuator() throws Exception {
    // The last request is measured after its answer.
    await()
        .until(
            () ->
                get("/actuator/prometheus")
                    .body()
                    .lines()
                    .anyMatch(
                        line -> line.matches("http_server_requests_seconds_count.*/mono.* 2")));
    get("/actuator/prometheus")
        .body()
        .lines()
        .filter(line -> !line.startsWith("#"))
        .forEach(
            line -> {
              String name = line.replaceFirst("[{ ].*", "");
              String value = line.substring(line.lastIndexOf(' ') + 1);
              if (name.matches("(http|orders|pricing|charge).*_(count|total)")
                  && !name.contains("active")) {
                note("actuator.prometheus." + line.substring(0, line.lastIndexOf(' ')), value);
              } else if (!name.matches("jvm_gc_(pause|concurrent).*")) {
                note("actuator.prometheus." + name, value.equals("NaN") ? value : "a number");
              }
            });
    note(
        "actuator.metrics",
        JsonPath.read(get("/actuator/metrics/http.server.requests").body(), "$.measurements[0]"));
    JsonPath.<List<String>>read(get("/actuator/metrics").body(), "$.names")
        .forEach(name -> noteMeter("actuator.meter.", name));
  }

  /** Leaves out the meters that exist only once a garbage collection has happened. */
  private void noteMeter(String prefix, String name) {
    if (!name.matches("jvm\\.gc\\.(pause|concurrent).*")) {
      note(prefix + name, "there");
    }
  }

  private void noteExport(Metric metric) {
    if (metric
            .getName()
            .matches("(http|orders|pricing|charge|jvm\\.gc\\.(max|live)|jvm\\.memory\\.used).*")
        && !metric.getName().matches(".*\\.(max|active.*\\..*|active)")) {
      note(
          "otlp." + metric.getName(),
          metric.toString().contains("key: \"region\"") ? "with the region" : "without");
    }
  }

  private static String hex(ByteString id) {
    return HexFormat.of().formatHex(id.toByteArray());
  }

  private void noteSpans(List<Span> spans) {
    for (Span span : spans) {
      String trace = hex(span.getTraceId());
      String path = PATHS.stream().filter(one -> traceOf(one).equals(trace)).findFirst().orElse("");
      if (hex(span.getParentSpanId()).equals(PARENT)
          ? !path.isEmpty()
          : span.getParentSpanId().isEmpty()) {
        noteTree(
            (span.getKind() == Span.SpanKind.SPAN_KIND_SERVER
                ? "server" + path
                : "root/" + span.getName()),
            span,
            spans);
      }
    }
  }

  private void noteTree(String key, Span span, List<Span> all) {
    facts.merge(key + ".count", "1", (one, other) -> one + other);
    note(key + ".name", span.getName());
    note(key + ".kind", span.getKind());
    note(key + ".failed", span.getStatus().getCodeValue() == 2);
    note(
        key + ".events",
        span.getEventsList().stream()
            .map(event -> OtlpReceiver.toMap(event.getAttributesList()).get("exception.message"))
            .toList());
    OtlpReceiver.toMap(span.getAttributesList())
        .forEach((name, value) -> note(key + ".tag." + name, value));
    for (Span child : all) {
      if (child.getParentSpanId().equals(span.getSpanId())) {
        Object uri =
            OtlpReceiver.toMap(child.getAttributesList()).getOrDefault("uri", child.getName());
        noteTree("child/" + key + "/" + uri, child, all);
      }
    }
  }

  private void noteLine(String json) {
    Map<String, Object> line = JsonPath.read(json, "$");
    String logger = line.get("logger_name").toString();
    if (logger.matches("com\\.example\\.(Twin|Orders)|.*TaskUtils.*")
            && !line.get("message").toString().matches("Start.*|No active.*")
        || line.containsKey("stack_trace")
        || logger.endsWith("access")) {
      String name =
          logger.startsWith("com.example")
              ? line.get("message").toString()
              : logger.replaceFirst(".*[.$]", "");
      line.forEach(
          (field, value) ->
              note(
                  "log." + name + "." + field,
                  field.matches("@timestamp|thread_name|stack_trace|traceId")
                          || !logger.startsWith("com.example")
                      ? "there"
                      : value));
    }
  }
}
