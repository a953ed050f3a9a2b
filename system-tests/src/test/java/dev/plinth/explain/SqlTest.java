package dev.plinth.explain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.zaxxer.hikari.HikariDataSource;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.boot.jdbc.metadata.HikariDataSourcePoolMetadata;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.core.env.Environment;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.SimpleDriverDataSource;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabase;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseBuilder;
import org.springframework.jdbc.datasource.embedded.EmbeddedDatabaseType;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** Statements on H2. Whatever must not leave the process has "zq" in it. */
class SqlTest {
  private final String name = "shop" + UUID.randomUUID();

  String url() {
    return "jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1;INIT=set @a 'zq'";
  }

  String system() {
    return "h2database";
  }

  String namespace() {
    return name;
  }

  String duplicateKeyCode() {
    return "23505";
  }

  /** Returns the statement by which Hibernate takes an id from the sequence {@code ids}. */
  String nextValue() {
    return "select next value for ids";
  }

  String twoValuesWithBackslashes() {
    return "'C:\\', 'James'' pin is zq -- private'";
  }

  interface Work {
    void run() throws Exception;
  }

  @RestController
  static class Shop {
    private final JdbcTemplate jdbc;
    private final TransactionTemplate transactions;
    private volatile Work work;

    Shop(JdbcTemplate jdbc, TransactionTemplate transactions) {
      this.jdbc = jdbc;
      this.transactions = transactions;
      jdbc.execute("drop table if exists items");
      jdbc.execute("create table items (id int primary key, name varchar(20))");
    }

    @GetMapping("/each/{times}")
    void each(@PathVariable int times) {
      transactions.executeWithoutResult(
          status ->
              IntStream.range(0, times)
                  .forEach(
                      i ->
                          jdbc.queryForList(
                              "select name /* zq */ from items where id = "
                                  + i
                                  + " or name in ('zq', ?)",
                              "zq")));
    }

    @GetMapping("/twice")
    void twice() {
      jdbc.update("insert into items values (1, 'zq')");
      assertThatThrownBy(() -> jdbc.update("insert into items values (1, 'zq')"))
          .isInstanceOf(DataAccessException.class);
    }

    /** Runs what the test hands it within a request. */
    @GetMapping("/run")
    void run() throws Exception {
      work.run();
    }

    @GetMapping("/batches")
    void batches() {
      jdbc.batchUpdate(
          "insert into items values (?, 'zq')",
          IntStream.range(10, 40).mapToObj(i -> new Object[] {i}).toList());
      jdbc.batchUpdate("update items set name = 'zq'", "delete from items where id = 10");
    }
  }

  private App start(List<Class<?>> sources, String... settings) {
    return new App(
        Stream.concat(Stream.of(Shop.class), sources.stream()).toList(),
        Stream.concat(Stream.of("spring.datasource.url=" + url()), Stream.of(settings))
            .toArray(String[]::new));
  }

  /** Does the work within a request, and returns the spans of its statements. */
  private static List<SpanData> statementsOf(App app, Work work) throws Exception {
    app.bean(Shop.class).work = work;
    assertThat(app.get("/run").statusCode()).as(() -> app.lines("ERROR").toString()).isEqualTo(200);
    return app.spansUpTo("GET /run").stream()
        .filter(span -> span.getKind() == SpanKind.CLIENT)
        .toList();
  }

  private static void fails(ThrowingCallable statement) {
    assertThatThrownBy(statement).isInstanceOf(DataAccessException.class);
  }

  @Test
  void aFailedStatementIsCountedAndHasItsTextOnlyIfItWasWellFormed() throws Exception {
    try (App app = start(List.of(), "plinth.telemetry.jdbc.repeat-warning=2")) {
      JdbcTemplate jdbc = app.bean(JdbcTemplate.class);
      String unescaped = "insert into items values (1, 'a ' from zq ' b')";
      List<SpanData> malformed =
          statementsOf(
              app,
              () -> {
                fails(() -> jdbc.update(unescaped));
                fails(() -> jdbc.update(unescaped));
                // H2 refuses these two while it prepares them.
                fails(() -> jdbc.update("insert into items values (?, 'a ' from zq ' b')", 1));
                fails(() -> jdbc.queryForList("select id from items where name = zq or id = ?", 1));
                String insert = "insert into items values (1, 'a')";
                fails(() -> jdbc.batchUpdate(insert, insert, unescaped));
              });
      assertThat(malformed)
          .extracting(SpanData::getName, span -> span.getStatus().getStatusCode())
          .containsExactlyElementsOf(Collections.nCopies(5, tuple(system(), StatusCode.ERROR)));
      assertThat(malformed.toString()).doesNotContain("zq", "db.query.");
      assertThat(app.lines("request completed").get(0).path("db_queries").asInt()).isEqualTo(5);

      String missing = "select a from missing where b = ?";
      assertThat(statementsOf(app, () -> fails(() -> jdbc.queryForList(missing, "zq"))))
          .extracting(SpanData::getName, span -> App.attribute(span, "db.query.text"))
          .containsExactly(tuple("SELECT missing", missing));

      String slashed = "select concat(" + twoValuesWithBackslashes() + ")";
      assertThat(statementsOf(app, () -> jdbc.queryForList(slashed)))
          .singleElement()
          .asString()
          .doesNotContain("zq");
      assertThat(app.bean(InMemoryMetricReader.class).collectAllMetrics().toString())
          .doesNotContain("zq");
      assertThat(app.lines("ran one statement")).isEmpty();
    }
  }

  @Test
  void eachStatementIsASpanAndAMeasurementWithoutItsValues() throws Exception {
    try (App app = start(List.of())) {
      app.get("/twice");
      List<SpanData> spans = app.spansUpTo("GET /twice");
      assertThat(spans)
          .extracting(SpanData::getName)
          .containsExactly("INSERT items", "INSERT items", "GET /twice");
      assertThat(spans.toString()).doesNotContain("zq");
      SpanData failed = spans.get(1);
      assertThat(failed.getKind()).isEqualTo(SpanKind.CLIENT);
      assertThat(failed.getParentSpanId()).isEqualTo(spans.get(2).getSpanId());
      assertThat(failed.getStatus().getStatusCode()).isEqualTo(StatusCode.ERROR);
      assertThat(
              Stream.of("db.system.name", "db.query.text", "db.response.status_code")
                  .map(key -> App.attribute(failed, key)))
          .containsExactly(system(), "insert into items values (?, ?)", duplicateKeyCode());
      assertThat(App.attribute(failed, "db.namespace")).isEqualTo(namespace());
      assertThat(failed.getStartEpochNanos())
          .isBetween(spans.get(2).getStartEpochNanos(), failed.getEndEpochNanos());
      JsonNode line = app.lines("request completed").get(0);
      assertThat(line.path("db_queries").asInt()).isEqualTo(2);
      assertThat(line.path("db_ms").asDouble())
          .isPositive()
          .isLessThan(line.path("latency_ms").asDouble());

      app.get("/batches");
      assertThat(app.spansUpTo("GET /batches"))
          .extracting(
              SpanData::getName,
              span -> App.attribute(span, "db.operation.batch.size"),
              span -> App.attribute(span, "db.query.text"))
          .containsExactly(
              tuple("BATCH INSERT items", 30L, "insert into items values (?, ?)"),
              tuple("BATCH", 2L, "update items set name = ?; delete from items where id = ?"),
              tuple("GET /batches", null, null));

      MetricData durations =
          app.bean(InMemoryMetricReader.class).collectAllMetrics().stream()
              .filter(metric -> metric.getName().equals("db.client.operation.duration"))
              .findAny()
              .orElseThrow();
      assertThat(
              durations.getHistogramData().getPoints().stream()
                  .mapToLong(point -> point.getCount())
                  .sum())
          .as("with the two outside any trace")
          .isEqualTo(6);
      assertThat(durations.toString())
          .doesNotContain("zq", "db.query.text")
          .contains(duplicateKeyCode());
    }
  }

  @Test
  void aRepeatedStatementIsMarkedEachTimeAndWarnedOfOnce() throws Exception {
    try (App app = start(List.of())) {
      List<Object> marks = new ArrayList<>();
      for (int times : List.of(0, 9, 10, 12)) {
        app.get("/each/" + times);
        marks.add(
            App.attribute(
                app.spansUpTo("GET /each/{times}").get(times), "plinth.db.repeated.count"));
      }
      assertThat(marks).containsExactly(null, null, 10L, 12L);
      JdbcTemplate jdbc = app.bean(JdbcTemplate.class);
      jdbc.execute("create sequence if not exists ids");
      assertThat(
              statementsOf(
                  app, () -> IntStream.range(0, 10).forEach(i -> jdbc.queryForList(nextValue()))))
          .as("ids for a batch, which draw no warning")
          .hasSize(10);
      assertThat(app.lines("ran one statement"))
          .singleElement()
          .satisfies(
              line -> {
                assertThat(line.path("msg").asString())
                    .startsWith("GET /each/{times} ran one statement 10 times")
                    .endsWith("select name from items where id = ? or name in (?)");
                assertThat(line.has("trace_id")).isTrue();
              });
      assertThat(app.lines("request completed").get(0).has("db_queries")).isFalse();
    }
  }

  @Test
  void thePoolIsStillThePool() throws Exception {
    HikariDataSource pool;
    try (App app = start(List.of(), "spring.datasource.hikari.maximum-pool-size=3")) {
      pool = app.bean(HikariDataSource.class);
      assertThat(pool.getMaximumPoolSize()).isEqualTo(3);
      assertThat(pool.unwrap(HikariDataSource.class))
          .isExactlyInstanceOf(HikariDataSource.class)
          .extracting(HikariDataSource::getHikariPoolMXBean)
          .isSameAs(pool.getHikariPoolMXBean());
      try (Connection connection = pool.getConnection();
          Statement statement = connection.createStatement()) {
        assertThat(pool.getHikariPoolMXBean().getActiveConnections()).isOne();
        assertThat(new HikariDataSourcePoolMetadata(pool).getActive())
            .as("what Boot reads for jdbc.connections.active")
            .isOne();
        assertThat(statement.getConnection()).isEqualTo(connection);
        assertThat(connection.unwrap(Connection.class).getClass().getName())
            .matches("org\\.(h2|postgresql|mariadb)\\..*");
        pool.evictConnection(connection);
        assertThat(pool.getHikariPoolMXBean().getActiveConnections())
            .as("after an eviction")
            .isZero();
      } catch (SQLException closedByTheEviction) {
        assertThat(pool.isClosed()).isFalse();
      }
      assertThat(
              DataSourceBuilder.derivedFrom(pool)
                  .type(SimpleDriverDataSource.class)
                  .build()
                  .getUrl())
          .isEqualTo(url());
      try (HikariDataSource copy = (HikariDataSource) DataSourceBuilder.derivedFrom(pool).build()) {
        assertThat(copy.getJdbcUrl()).isEqualTo(url());
      }
    }
    assertThat(pool.isClosed()).isTrue();
  }

  static class Router extends AbstractRoutingDataSource {
    Router(DataSource only) {
      setTargetDataSources(Map.of("only", only));
      afterPropertiesSet();
    }

    @Override
    protected Object determineCurrentLookupKey() {
      return "only";
    }
  }

  static HikariDataSource pool(Environment settings) {
    var pool = new HikariDataSource();
    pool.setJdbcUrl(settings.getProperty("spring.datasource.url"));
    return pool;
  }

  static class AllBeans {
    @Bean
    HikariDataSource pool(Environment settings) {
      return SqlTest.pool(settings);
    }

    @Bean
    Router router(HikariDataSource pool) {
      return new Router(pool);
    }

    @Bean
    @Primary
    DataSource lazy(Router router) {
      return new LazyConnectionDataSourceProxy(router);
    }
  }

  static class OneBean {
    @Bean
    DataSource lazy(Environment settings) {
      return new TransactionAwareDataSourceProxy(
          new LazyConnectionDataSourceProxy(
              new Router(
                  new DriverManagerDataSource(settings.getProperty("spring.datasource.url")))));
    }
  }

  static class PoolOverABean {
    @Bean
    DriverManagerDataSource driver(Environment settings) {
      return new DriverManagerDataSource(settings.getProperty("spring.datasource.url"));
    }

    @Bean
    @Primary
    HikariDataSource pool(DriverManagerDataSource driver) {
      var pool = new HikariDataSource();
      pool.setDataSource(driver);
      return pool;
    }
  }

  static class Anonymous {
    @Bean
    AbstractRoutingDataSource router(Environment settings) {
      var router =
          new AbstractRoutingDataSource() {
            @Override
            protected Object determineCurrentLookupKey() {
              return "only";
            }
          };
      router.setTargetDataSources(
          Map.of(
              "only", new DriverManagerDataSource(settings.getProperty("spring.datasource.url"))));
      return router;
    }

    @Bean
    String byItsType(AbstractRoutingDataSource router) {
      return router.getResolvedDataSources().toString();
    }
  }

  static class Embedded {
    @Bean
    EmbeddedDatabase database() {
      return new EmbeddedDatabaseBuilder()
          .setType(EmbeddedDatabaseType.H2)
          .generateUniqueName(true)
          .build();
    }
  }

  @ParameterizedTest
  @ValueSource(
      classes = {
        AllBeans.class,
        OneBean.class,
        PoolOverABean.class,
        Anonymous.class,
        Embedded.class
      })
  void howeverSourcesAreStackedAStatementIsOneSpan(Class<?> sources) throws Exception {
    try (App app = start(List.of(sources))) {
      app.get("/each/1");
      assertThat(app.spansUpTo("GET /each/{times}"))
          .extracting(SpanData::getName)
          .containsExactly("SELECT items", "GET /each/{times}");
      assertThat(app.lines("not recorded")).isEmpty();
      JdbcTemplate jdbc = app.bean(JdbcTemplate.class);
      String expected = sources == Embedded.class ? "h2database" : system();
      assertThat(statementsOf(app, () -> fails(() -> jdbc.update("selec ?", 1))))
          .as("one that fails while it is prepared")
          .extracting(SpanData::getName)
          .containsExactly(expected);
    }
  }

  static class Split {
    private static DataSource replica() {
      return new DriverManagerDataSource("jdbc:h2:mem:replica");
    }

    @Bean
    @Primary
    LazyConnectionDataSourceProxy lazy(Environment settings) {
      var lazy =
          new LazyConnectionDataSourceProxy(
              new DriverManagerDataSource(settings.getProperty("spring.datasource.url")));
      lazy.setReadOnlyDataSource(replica());
      return lazy;
    }

    @Bean
    DriverManagerDataSource reader() {
      return new DriverManagerDataSource("jdbc:h2:mem:reader");
    }

    @Bean
    SplittingDataSource overABean(@Qualifier("reader") DataSource reader) {
      return new SplittingDataSource(reader);
    }

    @Bean
    SplittingDataSource opaque() {
      return new SplittingDataSource(replica());
    }

    /** Like a pool that Plinth does not know: it has a URL, and it wraps its connections. */
    @Bean
    SplittingDataSource withAUrl() {
      return new WithAUrl(replica());
    }
  }

  static class WithAUrl extends SplittingDataSource {
    WithAUrl(DataSource reader) {
      super(reader);
    }

    public String getUrl() {
      return "jdbc:h2:mem:configured";
    }
  }

  private static void read(DataSource source, boolean readOnly) throws SQLException {
    try (Connection connection = source.getConnection()) {
      connection.setReadOnly(readOnly);
      try (PreparedStatement statement = connection.prepareStatement("select 1")) {
        statement.execute();
      }
    }
  }

  @Test
  void aSourceThatSplitsReadsFromWritesGetsOnlyTheApplicationsCalls() throws Exception {
    try (App app = start(List.of(Split.class))) {
      List<SplittingDataSource> splitting =
          Stream.of("overABean", "opaque", "withAUrl")
              .map(bean -> app.context.getBean(bean, SplittingDataSource.class))
              .toList();
      List<SpanData> spans =
          statementsOf(
              app,
              () -> {
                read(app.bean(DataSource.class), true);
                read(app.bean(DataSource.class), false);
                for (DataSource source : splitting) {
                  read(source, true);
                }
              });
      assertThat(splitting)
          .extracting(SplittingDataSource::calls)
          .containsOnly(List.of("setReadOnly", "prepareStatement", "execute", "close", "close"));
      assertThat(spans)
          .extracting(span -> App.attribute(span, "db.namespace"))
          .containsExactly("replica", namespace(), "reader", null, "configured");
    }
  }

  static final class Sealed extends DriverManagerDataSource {
    Sealed(Environment settings) {
      super(settings.getProperty("spring.datasource.url"));
    }
  }

  static class WithAField extends DriverManagerDataSource {
    final List<String> tenants = List.of("a");

    WithAField(Environment settings) {
      super(settings.getProperty("spring.datasource.url"));
    }
  }

  @ParameterizedTest
  @ValueSource(classes = {Sealed.class, WithAField.class})
  void oneThatAProxyWouldBreakIsLeftAloneAndNamed(Class<?> source) {
    try (App app = start(List.of(source))) {
      assertThat(app.bean(DataSource.class)).isExactlyInstanceOf(source);
      assertThat(app.lines("are not recorded"))
          .singleElement()
          .asString()
          .contains("DelegatingDataSource");
    }
  }

  @Test
  void switchedOffItWrapsNothingAndABadNumberStopsTheStart() {
    try (App app = start(List.of(), "plinth.telemetry.jdbc.enabled=false")) {
      assertThat(app.bean(DataSource.class)).isExactlyInstanceOf(HikariDataSource.class);
    }
    assertThatThrownBy(() -> start(List.of(), "plinth.telemetry.jdbc.repeat-warning=1"))
        .rootCause()
        .hasMessageContaining("plinth.telemetry.jdbc.repeat-warning is 1");
  }
}
