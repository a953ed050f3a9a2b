package dev.plinth.telemetry.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
    STANDARD   | select * from orders o, public.users u where o.id = 7 and n = 'it''s' | SELECT orders public.users | select * from orders o, public.users u where o.id = ? and n = ?
    STANDARD   | /* who */ select x1 from "My Table" t join b on t.a = -1.5e-3 -- why | SELECT "My Table" b | select x1 from "My Table" t join b on t.a = -?
    STANDARD   | select extract(year from day) from a where b is distinct from c for update | SELECT a | select extract(year from day) from a where b is distinct from c for update
    STANDARD   | select 1 from a where b in (-1, 2, 0x1F) and c IN (?,?) and d = true | SELECT a | select ? from a where b in (?) and c IN (?) and d = ?
    STANDARD   | insert into a (b) select c from d on conflict do update set b = $x$'$x$ | INSERT a SELECT d | insert into a (b) select c from d on conflict do update set b = ?
    STANDARD   | with old as (delete from a returning *) update b set c = E'x\\'y' | DELETE a UPDATE b | with old as (delete from a returning *) update b set c = ?
    STANDARD   | select q'[it's]', N'x', date '2020-01-01' from dual | SELECT dual | select ?, ?, date ? from dual
    STANDARD   | select a from b where c like ? escape '\\' or d like ? escape '\\' | SELECT b | select a from b where c like ? escape ? or d like ? escape ?
    STANDARD   | select a #>> '{b}' from c | SELECT c | select a #>> ? from c
    STANDARD   | {? = call shop.total(12)} | CALL shop.total | {? = call shop.total(?)}
    STANDARD   | create table if not exists a (b int default 5) | CREATE a | create table if not exists a (b int default ?)
    OTHER      | update `a` set b = "text", c = _utf8'x' # why | UPDATE `a` | update `a` set b = ?, c = ?
    SQL_SERVER | select [a b] from [c] where d = $12.50 | SELECT [c] | select [a b] from [c] where d = ?
    H2         | select a from b // why | SELECT b | select a from b
    STANDARD   | select a from b where c = 'open | SELECT |
    STANDARD   | select a from b where c = 'O'Neil' and d = 'O'Hara' | SELECT |
    STANDARD   | select a from b where c = '\\' and d = ' -- ' | SELECT |
    STANDARD   | select /* a /* b */ secret */ 1 | SELECT |
    STANDARD   | create user bob identified by secret | CREATE |
    STANDARD   | select 1; set app.user = bob | SELECT SET |
    SQL_SERVER | exec login secret | EXEC login |
    STANDARD   | secret | ~~ |
    STANDARD   | insert into t values ('C:\\', E'James\\' pin is hunter2 -- private') | INSERT |
    STANDARD   | insert into t values ('C:\\', E'it\\'s') | INSERT t | insert into t values (?, ?)
    OTHER      | select r'C:\\', 'James\\' pin is hunter2 -- private' | SELECT |
    STANDARD   | insert into t values ('the kids' pin is hunter2 at the Smiths' house') | INSERT |
    OTHER      | INSERT INTO t FORMAT CSV bob,hunter2 select a from secret | INSERT t |
    OTHER      | insert into t select a from input('a String') format/**/TSV hunter2 | INSERT t SELECT input |
    STANDARD   | insert into t (format, b) select format, format(c) format from u | INSERT t SELECT u | insert into t (format, b) select format, format(c) format from u
    SQL_SERVER | merge into t using s on (t.a = "hunter2") when not matched then insert ("a") values ("hunter2") | MERGE t | merge into t using s on (t.a = ?) when not matched then insert ("a") values (?)
    SQL_SERVER | alter table t add b as "hunter2" | ALTER t | alter table t add b as ?
    SQL_SERVER | insert into openquery(s, "hunter2") values (1) | INSERT openquery | insert into openquery(s, ?) values (?)
    SQL_SERVER | update "t" set "a" = "hunter2", "b" = trim('x' from "hunter2") where "t"."c" in ("it's", "hunter2") | UPDATE "t" | update "t" set "a" = ?, "b" = trim(? from ?) where "t"."c" in (?)
    """)
  void aStatementIsToldWithoutItsValuesOrNotAtAll(
      Dialect dialect, String sql, String summary, String text) {
    assertThat(Query.read(sql, dialect)).isEqualTo(new Query(summary, text));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
    insert into "a" ("b", "c") values ("hunter2", ?) | INSERT "a" | insert into "a" ("b", "c") values (?, ?)
    insert into "a" select ("hunter2") | INSERT "a" SELECT | insert into "a" select (?)
    select "a"."b" as "c", [d], "hunter2" from "a" join "e" | SELECT "a" "e" | select "a"."b" as "c", [d], ? from "a" join "e"
    delete from "a" where b is distinct from "hunter2" or "hunter2" = c | DELETE "a" | delete from "a" where b is distinct from ? or ? = c
    update a set b = f(1, "hunter2" = c) returning d, "hunter2" = e | UPDATE a | update a set b = f(?, ? = c) returning d, ? = e
    """)
  void onSqliteDoubleQuotesHoldANameWhereNoValueCanStand(String sql, String summary, String text) {
    assertThat(new Database("jdbc:sqlite:shop.db").describe(sql).query())
        .isEqualTo(new Query(summary, text));
  }

  @Test
  void lengthAndMemoryAreBounded() {
    var database = new Database("jdbc:h2:mem:a");
    assertThat(database.describe("select " + "a, ".repeat(20_000) + "b").query().text())
        .hasSize(Query.MAX_TEXT);
    assertThat(database.describe("select " + "a, ".repeat(400_000) + "b").query())
        .isEqualTo(new Query("SELECT", null));
    assertThat(database.describe("select 1 from " + "abc, ".repeat(5_000) + "b").name())
        .hasSizeBetween(200, 255);
    for (int i = 0; i < 10 * Database.MAX_STATEMENTS; i++) {
      database.describe("select " + i);
    }
    assertThat(database.remembered()).isBetween(1, Database.MAX_STATEMENTS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    jdbc:postgresql://db:5432/shop?user=a&password=b@c/d | shop postgresql db 5432
    jdbc:postgresql://a:1,b:2/shop                       | shop postgresql
    jdbc:postgresql:shop                                 | shop postgresql
    jdbc:mysql://me:12/3@[::1]:3306/shop                 | shop mysql ::1 3306
    jdbc:mysql://me:12?3@db/shop                         | mysql
    jdbc:mysql://(host=db,password=x)/shop               | mysql
    jdbc:oracle:thin:me/pw@//db:1521/shop                | shop oracle.db db 1521
    jdbc:oracle:thin:@db:1521:shop                       | shop oracle.db db 1521
    jdbc:sqlserver://db:1433;databaseName=shop;password=x | shop microsoft.sql_server db 1433
    jdbc:db2://db:50000/shop:password=x;                 | ibm.db2
    jdbc:h2:mem:shop;PASSWORD=x                          | shop h2database
    jdbc:sqlite:/var/data/shop.db                        | shop.db sqlite
    jdbc:db2://db:50000/shop:password=P@ss;user=a; | ibm.db2
          jdbc:mysql://(host=db,password=P@ss,port=1)/shop | mysql
          jdbc:unknown:me/pw                                   | other_sql
    jdbc:mariadb:sequential://a,b/shop                   | shop mariadb
    jdbc:sqlserver://a;failoverPartner=b;database=shop   | shop microsoft.sql_server
    jdbc:sqlserver://db;user=me@db;password=x;database=shop | shop microsoft.sql_server db
    jdbc:aws-dsql:postgresql://a.dsql.example/postgres?user=admin | postgres postgresql a.dsql.example
    jdbc:postgresql://db/shop?ApplicationName=app@pod    | shop postgresql db
    jdbc:sqlserver://db;database=shop;serverSpn=a/db@B   | shop microsoft.sql_server db
    jdbc:redshift://db:5439/shop                         | shop other_sql db 5439
    jdbc:oracle:thin:@(DESCRIPTION=(ADDRESS=(PROTOCOL=TCP)(HOST=db)(PORT=1521))(CONNECT_DATA=(SERVICE_NAME=shop))) | shop oracle.db db 1521
    jdbc:oracle:thin:me/"p@ss"@(description = (address=(host = a)(port=1))(address=(host=b)(port=1))(connect_data=(sid=shop))) | shop oracle.db
    jdbc:oracle:thin:@tcps://db:1522/shop?wallet_location=/w | shop oracle.db db 1522
    jdbc:oracle:thin:me/p@ss                             | oracle.db
    jdbc:oracle:thin:me/"p@ss;a=b"@db:1521:shop          | shop oracle.db db 1521
    jdbc:mysql://me:12/secret?a=b@db/shop                | mysql
    jdbc:mysql://me:p@ss;a=b@db/shop                     | mysql
    jdbc:unknown://me:secret                             | other_sql
    jdbc:unknown://db/shop/me/p@ss                       | other_sql
    jdbc:postgresql:me/secret                            | postgresql
    jdbc:postgresql://db/shop?password=a;database=secret | shop postgresql db
    jdbc:unknown://db;PWD="a;database=secret;"           | other_sql db
    nonsense                                             | other_sql
    """)
  void aUrlGivesItsDatabaseAndNoPassword(String url, String values) {
    assertThat(JdbcUrls.describe(url).asMap().values().stream().map(String::valueOf))
        .containsExactlyInAnyOrder(values.split(" ", -1));
  }
}
