package dev.plinth.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Debian's MariaDB on a free loopback port, with an empty database named {@code shop}. */
public final class MariaDb implements AutoCloseable {
  public static final String PASSWORD = "zq-password";

  private final int port = Ports.free();
  private final Path folder = Files.createTempDirectory("mariadb");
  private final Path log = folder.resolve("log");
  private final Process server;

  public MariaDb() throws IOException {
    Process install = start("/usr/bin/mariadb-install-db", "--skip-test-db");
    assertThat(install.onExit().join().exitValue()).as(Files.readString(log)).isZero();
    Path setup =
        Files.writeString(
            folder.resolve("setup.sql"),
            """
            create database shop;
            grant all on shop.* to 'test'@'127.0.0.1' identified by '%s';
            """
                .formatted(PASSWORD));
    server =
        start(
            "/usr/sbin/mariadbd",
            "--bind-address=127.0.0.1",
            "--port=" + port,
            "--socket=" + folder.resolve("socket"),
            "--skip-name-resolve",
            "--init-file=" + setup);
    try {
      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () -> !server.isAlive() || Files.readString(log).contains("ready for connections"));
      assertThat(server.isAlive()).as(Files.readString(log)).isTrue();
    } catch (RuntimeException | AssertionError notStarted) {
      close();
      throw notStarted;
    }
  }

  /** Returns a JDBC URL that has the user and the password in it. */
  public String url() {
    return "jdbc:mariadb://127.0.0.1:" + port + "/shop?user=test&password=" + PASSWORD;
  }

  private Process start(String program, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                program,
                "--no-defaults",
                "--datadir=" + folder.resolve("data"),
                "--user=" + System.getProperty("user.name"),
                "--innodb-log-file-size=8M"));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(log.toFile())
        .start();
  }

  @Override
  public void close() throws IOException {
    server.destroyForcibly().onExit().join();
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    }
  }
}
