package dev.plinth.explain;

import dev.plinth.testing.Postgres;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/** The same on Debian's PostgreSQL. */
class PostgresIT extends SqlTest {
  private static Postgres server;

  @BeforeAll
  static void start() throws Exception {
    server = new Postgres();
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
    return "postgresql";
  }

  @Override
  String namespace() {
    return "postgres";
  }

  @Override
  String nextValue() {
    return "select nextval('ids')";
  }

  @Override
  String twoValuesWithBackslashes() {
    return "'C:\\', E'James\\' pin is zq -- private'\n";
  }
}
