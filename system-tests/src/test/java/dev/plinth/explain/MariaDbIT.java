package dev.plinth.explain;

import dev.plinth.testing.MariaDb;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** Runs the SQL tests on Debian's MariaDB. */
class MariaDbIT extends SqlTest {
  private static MariaDb server;

  @BeforeAll
  static void start() throws Exception {
    server = new MariaDb();
  }

  @AfterAll
  static void stop() throws Exception {
    server.close();
  }

  @Override
  String url() {
    return server.url();
  }

  @Override
  String system() {
    return "mariadb";
  }

  @Override
  String namespace() {
    return "shop";
  }

  @Override
  String duplicateKeyCode() {
    return "1062";
  }

  @Override
  String twoValuesWithBackslashes() {
    return "'C:\\\\', \"James\\\" pin is zq -- private\"";
  }
}
