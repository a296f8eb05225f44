package io.sluicekv.bench.workload;

import static io.sluicekv.bench.workload.ZippyModel.ORTHUS;
import static io.sluicekv.bench.workload.ZippyModel.PUBLISHED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ZippyModelTest {
  private static final int DRAWS = 200_000;
  private static final double QUARTER_DAY_SECONDS = 21_518;

  private final SplittableRandom random = new SplittableRandom(7);

  @ParameterizedTest
  @CsvSource({"PUBLISHED,0.79,0.056", "ORTHUS,0.88,0.063"})
  void oneRangeTakesMostRequests(ZippyModel model, double hottest, double second) {
    ZippyDataset dataset = new ZippyDataset(model, 1000 * model.ranges());
    double[] shares = new double[model.ranges()];
    Arrays.stream(draw(() -> dataset.nextRecord(random)))
        .forEach(record -> shares[(int) record / 1000] += 1.0 / DRAWS);
    double[] sorted = Arrays.stream(shares).sorted().toArray();

    assertThat(sorted[sorted.length - 1]).isCloseTo(hottest, within(0.01));
    assertThat(sorted[sorted.length - 2]).isCloseTo(second, within(0.003));
    assertThat(sorted[0]).isPositive();
    assertThat(shares[0]).as("the ranges are shuffled").isLessThan(0.5);
  }

  @Test
  void ranksInARangeFollowThePowerLaw() {
    RankSampler sampler = ZippyModel.keyRanks();
    long[] ranks = draw(() -> sampler.next(random));

    for (long bound : new long[] {1, 100, 10_000, 1_000_000, 30_000_000}) {
      double expected = 0.002312 * Math.pow(bound, 0.3467);
      assertThat(shareBelow(ranks, bound)).isCloseTo(expected, within(0.0005 + expected / 50));
    }
  }

  @Test
  void publishedValuesAreSmallAndParetoDistributed() {
    long[] sizes = draw(() -> PUBLISHED.valueBytes(random));

    assertThat(sizes[0]).isEqualTo(10);
    assertThat(sizes[DRAWS - 1]).isBetween(700L, 1023L);
    assertThat(Arrays.stream(sizes).average().orElseThrow()).isCloseTo(36, within(1.0));
    assertThat(shareBelow(sizes, 101))
        .isCloseTo(1 - Math.pow(1 + 0.2615 * 100 / 25.45, -1 / 0.2615), within(0.003));
  }

  @Test
  void publishedScansHaveAShortMedianAndALongTail() {
    long[] lengths = draw(() -> PUBLISHED.scanLength(random));

    assertThat(lengths[0]).isEqualTo(1);
    assertThat(lengths[DRAWS / 2]).isBetween(26L, 28L);
    assertThat(lengths[DRAWS - 1]).isBetween(9_900L, 9_999L);
  }

  @Test
  void orthusHasLargeValuesAndShortScans() {
    assertThat(ORTHUS.valueBytes(random)).isEqualTo(16_384);
    assertThat(Arrays.stream(draw(() -> ORTHUS.scanLength(random))).distinct())
        .containsExactly(1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L);
  }

  @Test
  void loadRisesAndFallsOnceADay() {
    double[] quarters = IntStream.range(0, 5).mapToDouble(i -> i * QUARTER_DAY_SECONDS).toArray();

    assertThat(Arrays.stream(quarters).map(ZippyModel::rate).toArray())
        .containsExactly(new double[] {4500, 5500, 4500, 3500, 4500}, within(1.0));
    assertThat(Arrays.stream(quarters).mapToObj(ZippyModel::activeThreads))
        .containsExactly(20, 32, 20, 8, 20);
  }

  @Test
  void mixIsMostlyGetsOverKeysOf48Bytes() throws InterruptedException {
    ZippyDataset dataset = new ZippyDataset(PUBLISHED, 3010);
    MapEngine engine = new MapEngine();

    engine.loadedWith(dataset).repeat(dataset.mix(), 50_000);

    assertThat(engine.entries.keySet()).hasSize(3000).allMatch(key -> key.length == 48);
    assertThat(engine.gets / 500.0).isCloseTo(85, within(0.5));
    assertThat(engine.puts / 500.0).isCloseTo(14, within(0.5));
    assertThat(engine.scans / 500.0).isCloseTo(1, within(0.15));
  }

  private static long[] draw(LongSupplier source) {
    return LongStream.generate(source).limit(DRAWS).sorted().toArray();
  }

  private static double shareBelow(long[] draws, long bound) {
    return (double) Arrays.stream(draws).filter(each -> each < bound).count() / DRAWS;
  }
}
