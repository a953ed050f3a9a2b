package dev.plinth.httpclient.internal.tokens;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RenewalBackoffTest {
  private final List<Long> pauses = new ArrayList<>();
  private long nanos;
  private int renewals;
  private final RenewalBackoff backoff =
      new RenewalBackoff(() -> nanos, pause -> pauses.add(pause.toSeconds()));

  /** One call to an endpoint that takes no token, a second after the last. */
  private void refuse(String endpoint, boolean mayRetry) {
    nanos += SECONDS.toNanos(1);
    if (backoff.refused(endpoint, false, mayRetry)) {
      renewals++;
      backoff.tokenReplaced();
      if (mayRetry) {
        assertThat(backoff.refused(endpoint, true, false)).isFalse();
      }
    }
  }

  private void refuseForADay() {
    while (nanos < DAYS.toNanos(1)) {
      refuse("GET /a", true);
    }
  }

  @Test
  void thePauseDoublesUpToAQuarterOfAnHour() {
    refuseForADay();
    assertThat(pauses).startsWith(5L, 10L, 20L, 40L, 80L, 160L, 320L, 640L, 900L, 900L);
    assertThat(renewals).isEqualTo(103);
  }

  @Test
  void acceptedCallsBetweenRefusedOnesDoNotMakeEachCostAToken() {
    while (nanos < DAYS.toNanos(1)) {
      for (String endpoint : List.of("GET /sometimes", "PUT /upload", "PUT /other-upload")) {
        refuse(endpoint, endpoint.startsWith("GET"));
        backoff.accepted("GET /sometimes");
      }
    }
    assertThat(renewals).isLessThan(220);
  }

  @Test
  void norDoesAnyOrderOfCallsToEndpointsThatTakeNoToken() {
    var random = new Random(1);
    while (nanos < DAYS.toNanos(1)) {
      if (random.nextBoolean()) {
        backoff.accepted("GET /open");
      } else {
        refuse("PUT /" + random.nextInt(5), random.nextBoolean());
      }
    }
    assertThat(renewals).isLessThan(220);
  }

  @Test
  void uploadsThatAreRefusedEveryOtherTimeCostFewTokens() {
    for (int second = 0; second < 100; second++) {
      refuse("PUT /upload", false);
      backoff.accepted("PUT /upload");
    }
    assertThat(renewals).isEqualTo(7);
  }

  @Test
  void aServiceThatRefusesEveryOtherRequestSoonCostsOneTokenAMinute() {
    for (int second = 0; second < 3_600; second++) {
      nanos += SECONDS.toNanos(1);
      backoff.accepted("GET /a");
      if (backoff.refused("GET /a", false, true)) {
        renewals++;
        backoff.tokenReplaced();
      }
    }

    assertThat(renewals).isEqualTo(5 + 59);
  }

  @Test
  void eachRevocationAfterALongOutageIsAnsweredAtOnce() {
    refuseForADay();
    for (int revocation = 0; revocation < 3; revocation++) {
      backoff.accepted("GET /a");
      assertThat(backoff.refused("GET /a", false, true)).isTrue();
      backoff.tokenReplaced();
    }
  }

  @Test
  void callsThatAreRefusedTogetherStartOnePause() {
    refuse("GET /a", true);
    backoff.refused("GET /a", true, false);
    assertThat(pauses).containsExactly(5L);
    backoff.accepted("GET /a");
    assertThat(backoff.refused("GET /a", false, true)).isTrue();
  }

  @Test
  void aTokenThatServesItsWholeLifeResetsThePause() {
    refuseForADay();
    nanos += DAYS.toNanos(1);
    backoff.tokenReplaced();
    backoff.accepted("GET /a");
    backoff.tokenReplaced();
    refuse("GET /a", true);
    assertThat(pauses).endsWith(900L, 5L);
  }
}
