package dev.plinth.telemetry.internal.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.testing.Inputs;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Whatever a literal or a comment holds, and however it is quoted, none of it comes out. */
public class SqlInputTest {
  private static final String MARK = "zq";

  @Provide
  Arbitrary<String> texts() {
    return Inputs.madeOf(
        "'", "''", "\\", "\"", "`", "$$", "$a$", "--", "/*", "*/", "#", "//", "\n", "\r", " ",
        " zq ", "zq", "]", "[", ";", "q'", "@", "1", ",", "=", "/", ":", "?");
  }

  /** For Jazzer. */
  public static void fuzzerTestOneInput(byte[] input) {
    String[] halves = (new String(input, UTF_8) + "|").split("\\|", -1);
    new SqlInputTest().holds(halves[0], halves[1]);
  }

  /** Each way in which a database of the dialect takes the text as one value or comment. */
  private static List<String> spellings(String text, Dialect dialect) {
    String slashed = text.replace("\\", "\\\\");
    List<String> all = new ArrayList<>();
    all.add("'" + text.replace("'", "''") + "'");
    all.add("'" + slashed.replace("'", "\\'") + "'");
    all.add("? /* " + text.replace("*", "") + " */");
    all.add("? -- " + text.replace("\n", "") + "\n");
    if (dialect != Dialect.STANDARD && dialect != Dialect.H2) {
      all.add("\"" + text.replace("\"", "\"\"") + "\"");
    }
    if (dialect == Dialect.OTHER) {
      all.add("\"" + slashed.replace("\"", "\\\"") + "\"");
      all.add("? #" + text.replace("\n", "") + "\n");
    } else {
      all.add("$t$" + text.replace("$t", "").replace("t", "") + "$t$");
      all.add("q'[" + text.replace("]", "") + "]'");
    }
    return all;
  }

  @Property(seed = "1", tries = 2_000)
  void holds(@ForAll("texts") String first, @ForAll("texts") String second) {
    for (Dialect dialect : Dialect.values()) {
      List<String> firsts = spellings(" zq " + first, dialect);
      List<String> seconds = spellings(second + " zq " + first, dialect);
      for (int i = 0; i < firsts.size(); i++) {
        String sql = "select a from t where b = " + firsts.get(i) + " and c = " + seconds.get(i);
        assertThat(Query.read(sql, dialect).toString()).as(sql).doesNotContain(MARK);
      }
      // PostgreSQL takes both kinds of escape in one statement.
      String mixed = "select " + firsts.get(0) + ", E" + seconds.get(1) + ", " + seconds.get(0);
      assertThat(Query.read(mixed, dialect).toString()).as(mixed).doesNotContain(MARK);
      Query any = Query.read("select " + first + second, dialect);
      assertThat(String.valueOf(any.text()))
          .doesNotContain("'", "\n")
          .hasSizeLessThanOrEqualTo(Query.MAX_TEXT);
      assertThat(any.summary()).hasSizeLessThan(256);
    }
    String password = first + MARK + second;
    for (String url :
        List.of(
            "jdbc:mysql://me:%s@db/shop",
            "jdbc:db2://db:1/shop:password=%s;",
            "jdbc:mysql://(host=db,password=%s)/shop",
            "jdbc:oracle:thin:me/%s@//db:1521/shop",
            "jdbc:postgresql://db/shop?password=%s",
            "jdbc:sqlserver://db;password={%s}",
            "jdbc:h2:mem:shop;PASSWORD=%s")) {
      assertThat(JdbcUrls.describe(url.formatted(password)).toString())
          .as(url, password)
          .doesNotContain(MARK);
    }
  }
}
