package io.sluicekv.bench.workload;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class PacedRunTest {
  private static final long SECOND = 1_000_000_000;

  @Test
  void requestsFallDueAtTheRateHoweverLateTheyAreTaken() {
    Demand demand = Demand.atRate(second -> second < 1 ? 2 : 4);

    assertThat(LongStream.range(0, 5).map(i -> demand.nextDueNanos((int) i % 2, 9 * SECOND)))
        .containsExactly(0L, SECOND / 2, SECOND, SECOND * 5 / 4, SECOND * 3 / 2);
  }

  @Test
  void aThreadIsDueOnlyWhileItIsActive() {
    Demand demand = Demand.fromThreads(second -> second >= 4 && second < 6 ? 2 : 1, 10 * SECOND);

    assertThat(demand.nextDueNanos(0, SECOND)).isEqualTo(SECOND);
    assertThat(demand.nextDueNanos(1, SECOND)).isEqualTo(4 * SECOND);
    assertThat(demand.nextDueNanos(1, 5 * SECOND)).isEqualTo(5 * SECOND);
    assertThat(demand.nextDueNanos(1, 7 * SECOND)).isGreaterThanOrEqualTo(10 * SECOND);
  }

  @Test
  void latencyCountsFromWhenARequestWasDue() throws InterruptedException {
    Clients clients = new Clients(new MapEngine(), new YcsbDataset(1, 8), 1, 0);
    Demand dueAMinuteAgo = (thread, nowNanos) -> nowNanos - 60 * SECOND;
    List<Tally> intervals = new ArrayList<>();

    Tally whole =
        new PacedRun(clients, (session, number) -> {}, dueAMinuteAgo, Duration.ofMillis(600))
            .run(3, intervals::add);

    assertThat(whole.latencyNanos().getMinValue()).isGreaterThan(59 * SECOND);
    assertThat(intervals).hasSize(3);
    assertThat(intervals.stream().mapToLong(Tally::operations).sum())
        .isBetween(1L, whole.operations());
  }
}
