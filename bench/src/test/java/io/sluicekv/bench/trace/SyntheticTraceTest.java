package io.sluicekv.bench.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SyntheticTraceTest {
  @ParameterizedTest
  @CsvSource({
    "A, 0.4, 32, 0.10, 0.16",
    "B, 0.4, 2, 0.16, 0.19",
    "C, 0.8, 2, 0.57, 0.63",
    "D, 0, 33, 0, 0.03"
  })
  void readsAndMissRatiosAreThePapers(
      SyntheticModel model,
      double readShare,
      int cacheMebibytes,
      double leastMisses,
      double mostMisses) {
    List<Request> requests = generate(model, SyntheticTrace.PAPER_REQUESTS);
    LongLinkedOpenHashSet lru = new LongLinkedOpenHashSet();
    double misses = 0;
    for (Request request : requests) {
      misses += lru.addAndMoveToLast(request.firstPage()) ? 1 : 0;
      if (lru.size() > cacheMebibytes * 128) {
        lru.removeFirstLong();
      }
    }

    assertThat(requests).hasSize(200_000).allMatch(request -> request.pages() == 2);
    assertThat(requests.stream().filter(request -> !request.write()).count() / 200_000.0)
        .isCloseTo(readShare, within(0.01));
    assertThat(misses / requests.size()).isBetween(leastMisses, mostMisses);
  }

  @Test
  void aNinthOfTheRequestsOfBComeTenTimesAsFast() {
    List<Request> requests = generate(SyntheticModel.B, 200_000);
    long shortGaps =
        IntStream.range(1, requests.size())
            .filter(i -> requests.get(i).seconds() - requests.get(i - 1).seconds() < 1e-4)
            .count();

    double expected = (1 - Math.exp(-1)) / 9 + (1 - Math.exp(-0.1)) * 8 / 9;
    assertThat(shortGaps / 200_000.0).isCloseTo(expected, within(0.015));
  }

  @Test
  void aTraceIsTheSameEveryTime() {
    assertThat(generate(SyntheticModel.A, 100)).isEqualTo(generate(SyntheticModel.A, 100));
  }

  private static List<Request> generate(SyntheticModel model, long requests) {
    return Stream.generate(new SyntheticTrace(model, requests)::next)
        .takeWhile(Objects::nonNull)
        .toList();
  }
}
