package io.sluicekv.tier.nhc;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.SchedulerTarget;
import io.sluicekv.tier.nhc.QueueModel.Speed;
import io.sluicekv.tier.nhc.Scheduler.Algorithm;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SchedulerTest {
  /** Nanoseconds to move a read, then of latency, on the fast and on the capacity device. */
  enum Pair {
    SIMILAR_LATENCY(82_000, 224_000, 164_000, 390_000),
    NARROW_CAPACITY(82_000, 224_000, 410_000, 880_000),
    WIDE_BUT_DISTANT_CAPACITY(82_000, 560_000, 68_000, 4_060_000);

    final Speed fast;
    final Speed capacity;

    Pair(long fastService, long fastLatency, long capacityService, long capacityLatency) {
      fast = new Speed(fastService, fastLatency);
      capacity = new Speed(capacityService, capacityLatency);
    }

    double combined() {
      return fast.readsPerSecond() + capacity.readsPerSecond();
    }

    QueueModel under(Algorithm algorithm, SchedulerTarget target) {
      return new QueueModel(algorithm, target, fast, capacity);
    }

    QueueModel under(Algorithm algorithm) {
      return under(algorithm, SchedulerTarget.THROUGHPUT);
    }
  }

  private static final int SATURATING = 96;

  @ParameterizedTest
  @EnumSource
  void steeringUsesBothDevicesWithinASecondOfAStepInLoad(Pair pair) {
    QueueModel model = pair.under(Algorithm.STEERING);
    model.run(1, 0.5);
    model.run(SATURATING, 0.7);
    assertThat(model.run(SATURATING, 0.3).readsPerSecond()).isGreaterThan(0.95 * pair.combined());
    assertThat(model.scheduler.dataAdmit()).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void steeringReturnsToClassicWhenTheLoadIsLight(Pair pair) {
    QueueModel model = pair.under(Algorithm.STEERING);
    model.run(SATURATING, 1);
    model.run(3, 1);
    assertThat(model.run(3, 2).readsPerSecond())
        .isGreaterThan(0.97 * pair.under(Algorithm.CLASSIC).run(3, 2).readsPerSecond());
    assertThat(model.scheduler.loadAdmit()).isEqualTo(1);
    assertThat(model.scheduler.dataAdmit()).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void steeringFindsTheCapacityDeviceEvenIfNothingMisses(Pair pair) {
    QueueModel model = pair.under(Algorithm.STEERING);
    model.hitRate = 1;
    model.run(SATURATING, 1);
    assertThat(model.run(SATURATING, 1).readsPerSecond()).isGreaterThan(0.92 * pair.combined());
  }

  @ParameterizedTest
  @EnumSource
  void theTailTargetIsNoWorseThanClassicAtAnyLoad(Pair pair) {
    for (int readers : new int[] {4, 16, 32, SATURATING}) {
      QueueModel model = pair.under(Algorithm.STEERING, SchedulerTarget.P99_LATENCY);
      model.run(readers, 1);
      long classic = pair.under(Algorithm.CLASSIC).run(readers, 2).p99Nanos();
      assertThat(model.run(readers, 2).p99Nanos())
          .as("%d readers", readers)
          .isLessThanOrEqualTo((long) (classic * (readers == SATURATING ? 0.95 : 1.02)));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"PAPER", "STEERING"})
  void aFallInTheHitRateBringsAdmissionBack(Algorithm algorithm) {
    QueueModel model = Pair.SIMILAR_LATENCY.under(algorithm);
    model.run(32, 3);
    assertThat(model.scheduler.dataAdmit()).isFalse();
    model.hitRate = 0.1;
    model.run(32, 0.1);
    assertThat(model.scheduler.dataAdmit()).isTrue();
    assertThat(model.scheduler.loadAdmit()).isEqualTo(1);
  }

  @ParameterizedTest
  @EnumSource(names = {"THROUGHPUT", "MEAN_LATENCY"})
  void thePapersAlgorithmBeatsClassicUnderLoad(SchedulerTarget target) {
    Pair pair = Pair.SIMILAR_LATENCY;
    QueueModel model = pair.under(Algorithm.PAPER, target);
    model.run(16, 2);
    assertThat(model.run(16, 2).readsPerSecond()).isGreaterThan(1.2 * pair.fast.readsPerSecond());
  }

  @Test
  void refillingEndsOnceTheHitsCoverWhatTheFastDeviceCanServe() {
    Pair pair = Pair.SIMILAR_LATENCY;
    QueueModel model = pair.under(Algorithm.STEERING);
    model.run(32, 1);
    for (int percent = 0; percent <= 60; percent += 10) {
      model.hitRate = percent / 100.0;
      model.run(32, 0.1);
      assertThat(model.scheduler.dataAdmit()).as("at %d%% hits", percent).isTrue();
    }
    model.hitRate = 0.8;
    model.run(32, 0.1);
    assertThat(model.run(32, 0.3).readsPerSecond()).isGreaterThan(0.92 * pair.combined());
  }

  @Test
  void readersThatLostTheirCoresAreNotTakenForAQueue() {
    AtomicLong now = new AtomicLong();
    Scheduler scheduler = new Scheduler(Algorithm.STEERING, SchedulerTarget.THROUGHPUT, now::get);
    IntStream.range(0, 6).forEach(stalled -> scheduler.begin(Device.FAST, 1));
    for (int i = 0; i < 100_000; i++) {
      Device device = i % 20 == 0 ? Device.CAPACITY : Device.FAST;
      long ticket = scheduler.begin(device, 0);
      now.addAndGet(300);
      scheduler.end(device, ticket, device == Device.FAST);
      now.addAndGet(700);
    }
    assertThat(scheduler.loadAdmit()).isEqualTo(1);
  }

  @Test
  void classicNeverOffloads() {
    QueueModel model = Pair.SIMILAR_LATENCY.under(Algorithm.CLASSIC);
    assertThat(model.run(SATURATING, 1).readsPerSecond())
        .isLessThan(1.01 * Pair.SIMILAR_LATENCY.fast.readsPerSecond());
  }

  @Test
  void steeringWorksAtTheSpeedOfRealDevicesWhereFewReadsAreTimed() {
    Speed optane = new Speed(1640, 10_000);
    Speed flash = new Speed(1370, 80_000);
    QueueModel model =
        new QueueModel(Algorithm.STEERING, SchedulerTarget.THROUGHPUT, optane, flash);
    model.run(SATURATING, 0.3);
    assertThat(model.run(SATURATING, 0.1).readsPerSecond())
        .isGreaterThan(0.92 * (optane.readsPerSecond() + flash.readsPerSecond()));
  }
}
