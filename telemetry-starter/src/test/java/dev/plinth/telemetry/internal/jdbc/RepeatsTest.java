package dev.plinth.telemetry.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepeatsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    true  | select nextval(?)
    true  | select nextval(orders_seq)
    true  | values next value for orders_seq
    true  | select shop.orders_seq.nextval from dual
    true  | select next_val as id_val from orders_seq for update
    true  | update orders_seq set next_val= ? where next_val=?
    false | insert into orders values (nextval(?), ?)
    false | select nextval(?), name from orders where id = ?
    """)
  void onlyAStatementThatDoesNothingButTakeIdsIsExempt(boolean isExempt, String text) {
    assertThat(Repeats.takesIds(text)).isEqualTo(isExempt);
  }
}
