package io.sluicekv.bench.workload;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class YcsbDatasetTest {
  private static final int REQUESTS = 20_000;

  @Test
  void ranksFollowZipfsLawInHeadAndTail() {
    int ranks = 2_000_000;
    RankSampler sampler = RankSampler.zipfian(ranks, 0.99);
    SplittableRandom random = new SplittableRandom(1);
    long[] drawn = LongStream.generate(() -> sampler.next(random)).limit(1_000_000).toArray();

    double total = zipfWeightBelow(ranks);
    for (long bound : new long[] {1, 2, 10, 100, 5_000, 100_000, 1_500_000, ranks}) {
      assertThat(Arrays.stream(drawn).filter(rank -> rank < bound).count() / 1e6)
          .as("share below rank %d", bound)
          .isCloseTo(zipfWeightBelow(bound) / total, within(0.002));
    }
    assertThat(Arrays.stream(drawn).max().orElseThrow()).isLessThan(ranks);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 30, 1000, 1024, 30_030})
  void permutationReachesEveryNumberOnce(int size) {
    assertThat(LongStream.range(0, size).map(new Permutation(size)::apply).sorted().toArray())
        .isEqualTo(LongStream.range(0, size).toArray());
  }

  @Test
  void keysAreTheHexDigitsOfTheHashedRecord() {
    for (long record = 0; record < 1000; record++) {
      assertThat(new String(YcsbDataset.key(record), US_ASCII))
          .isEqualTo(HexFormat.of().toHexDigits(Hashing.mix(record)));
    }
  }

  @ParameterizedTest
  @CsvSource({"a,50,50,0,0", "c,100,0,0,0", "d,95,5,0,5", "e,0,5,95,5", "f,100,50,0,0"})
  void mixesHaveYcsbsShares(String name, int gets, int puts, int scans, int inserts)
      throws InterruptedException {
    YcsbDataset dataset = new YcsbDataset(1000, 24);
    MapEngine engine = new MapEngine();
    Operation mix =
        switch (name) {
          case "a" -> dataset.zipfian(50);
          case "c" -> dataset.zipfian(0);
          case "d" -> dataset.readLatest();
          case "e" -> dataset.shortScans();
          default -> dataset.readModifyWrite();
        };

    Tally tally = engine.loadedWith(dataset).repeat(mix, REQUESTS);

    assertThat(tally.operations()).isEqualTo(REQUESTS);
    assertThat(tally.bytesWritten()).isEqualTo(engine.puts * 40L);
    assertThat(dataset.liveBytes()).isEqualTo(engine.entries.size() * 40L);
    assertThat(engine.gets).isCloseTo(REQUESTS / 100 * gets, withinPercentage(3));
    assertThat(engine.puts).isCloseTo(REQUESTS / 100 * puts, withinPercentage(10));
    assertThat(engine.scans).isCloseTo(REQUESTS / 100 * scans, withinPercentage(3));
    assertThat(engine.entries.size() - 1000)
        .isCloseTo(REQUESTS / 100 * inserts, withinPercentage(10));
  }

  private static double zipfWeightBelow(long rank) {
    return LongStream.rangeClosed(1, rank).mapToDouble(r -> Math.pow(r, -0.99)).sum();
  }
}
