package dev.plinth.telemetry.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlFailuresTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
    true  | 40P01 | update t set a = 'b'
    false | 40P01 | update t set a = 1; update t set a = 'b ' c ' d'
    true  | 08006 | update t set a = ?
    false | 08006 | update t set a = 'b ' c ' d'
    true  | 22P02 | update t set a = ?
    false | 22P02 | update t set a = 'b ' c ' d'
    true  | P0001 | update t set a = ?
    false | 22000 | update t set a = b c
    false | 42601 | update t set a = b c
    false | S0001 | update t set a = b c
    false |       | update t set a = b c
    """)
  void textIsShownOnlyIfTheFailureCannotHideAnUnescapedValue(
      boolean isShown, String state, String sql) {
    assertThat(
            SqlFailures.mayShowText(new SQLException("refused", state), List.of(sql), "postgresql"))
        .isEqualTo(isShown);
  }

  @ParameterizedTest
  @CsvSource({
    "true,mysql,HY000,1205",
    "true,mariadb,42000,1142",
    "false,mariadb,42000,1064",
    "true,sqlite,,19",
    "false,sqlite,,1",
    "false,other_sql,HY000,1205"
  })
  void aVendorCodeDecidesWhereTheStateSaysNothing(
      boolean isShown, String system, String state, int code) {
    var failure = new SQLException("refused", state, code);

    assertThat(SqlFailures.mayShowText(failure, List.of("update t set a = ?"), system))
        .isEqualTo(isShown);
  }
}
