package dev.plinth.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;

/** An application that Spring AOT has processed, which a test can start with other settings. */
public record AotBuild(Class<?> application, Path folder) {
  private static final String CLASS_PATH = System.getProperty("java.class.path");

  /** Processes and compiles the application, as Boot's build plug-ins do. */
  public static AotBuild of(Class<?> application, Path folder, List<String> settings)
      throws IOException, InterruptedException {
    Path sources = folder.resolve("sources");
    Path classes = folder.resolve("classes");
    List<String> arguments =
        List.of(
            "-cp",
            CLASS_PATH,
            "org.springframework.boot.SpringApplicationAotProcessor",
            application.getName(),
            sources.toString(),
            folder.resolve("resources").toString(),
            classes.toString(),
            "group",
            "sample");
    Process processor = java(arguments, settings).start();
    String log = new String(processor.getInputStream().readAllBytes(), UTF_8);
    assertThat(processor.waitFor()).as(log).isZero();

    List<String> javac = new ArrayList<>(List.of("-proc:none", "-parameters"));
    javac.addAll(
        List.of("-d", classes.toString(), "-cp", CLASS_PATH + File.pathSeparator + classes));
    try (Stream<Path> files = Files.walk(sources)) {
      files.filter(Files::isRegularFile).map(Path::toString).forEach(javac::add);
    }
    String[] options = javac.toArray(String[]::new);
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, options)).isZero();
    return new AotBuild(application, folder);
  }

  /** Returns when the application has started, or has failed to start. */
  public Run start(Map<String, String> variables, List<String> settings) throws IOException {
    String classPath =
        String.join(
            File.pathSeparator,
            CLASS_PATH,
            folder.resolve("classes").toString(),
            folder.resolve("resources").toString());
    List<String> arguments =
        List.of(
            "-Dspring.aot.enabled=true",
            "-cp",
            classPath,
            application.getName(),
            "--server.port=0",
            "--server.address=127.0.0.1");
    Path log = Files.createTempFile(folder, "run", ".log");
    ProcessBuilder builder = java(arguments, settings).redirectOutput(log.toFile());
    builder.environment().putAll(variables);
    Run run = new Run(builder.start(), log);
    try {
      String started = "Started " + application.getSimpleName();
      await()
          .atMost(Duration.ofMinutes(2))
          .until(() -> !run.process.isAlive() || run.output().contains(started));
      assertThat(run.output()).contains("Starting AOT-processed");
      return run;
    } catch (RuntimeException | AssertionError failure) {
      run.close();
      throw failure;
    }
  }

  private static ProcessBuilder java(List<String> arguments, List<String> settings) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.addAll(arguments);
    settings.forEach(setting -> command.add("--" + setting));
    return new ProcessBuilder(command).redirectErrorStream(true);
  }

  /** One start of the application, in a JVM of its own. */
  public record Run(Process process, Path log) implements AutoCloseable {
    private static final HttpClient HTTP =
        HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public String output() {
      return contentOf(log.toFile(), UTF_8);
    }

    /** The headers are given as names and values in turn. */
    public HttpResponse<String> send(String method, String path, String body, String... headers)
        throws IOException, InterruptedException {
      Matcher port = Pattern.compile("Tomcat started on port (\\d+)").matcher(output());
      assertThat(port.find()).as(output()).isTrue();
      HttpRequest.Builder request =
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port.group(1) + path))
              .timeout(Duration.ofSeconds(30))
              .method(method, HttpRequest.BodyPublishers.ofString(body));
      if (headers.length > 0) {
        request.headers(headers);
      }
      return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    public HttpResponse<String> get(String path, String... headers)
        throws IOException, InterruptedException {
      return send("GET", path, "", headers);
    }

    @Override
    public void close() {
      process.destroyForcibly().onExit().join();
    }
  }
}
