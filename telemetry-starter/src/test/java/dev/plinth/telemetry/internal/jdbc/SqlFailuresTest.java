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
    false | 42601 | update t set a = b c
    false | S0001 | update t set a = b c
    false |       | update t set a = b c
    """)
  void textIsShownOnlyIfTheFailureCannotHideAnUnescapedValue(
      boolean isShown, String state, String sql) {
    assertThat(SqlFailures.mayShowText(new SQLException("refused", state), List.of(sql)))
        .isEqualTo(isShown);
  }
}
