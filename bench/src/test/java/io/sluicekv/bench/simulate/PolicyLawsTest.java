package io.sluicekv.bench.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.bench.trace.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

/** What must hold on any trace. */
class PolicyLawsTest {
  @Property(tries = 60, seed = "1")
  void hibachiWithoutItsPartsIsHybridLru(
      @ForAll long seed,
      @ForAll @IntRange(max = 20) int dram,
      @ForAll @IntRange(min = 1, max = 20) int nonvolatile) {
    List<Request> trace = References.random(seed, 300, 60, 0.5);

    assertThat(
            References.run(
                "hibachi:no-lfu:no-migration:no-resizing:no-sequential", dram, nonvolatile, trace))
        .usingRecursiveComparison()
        .ignoringFields("policy")
        .isEqualTo(References.run("hybrid-lru", dram, nonvolatile, trace));
  }

  @Property(tries = 60, seed = "2")
  void noPolicyHitsMoreThanMinOrLosesAWrite(
      @ForAll long seed,
      @ForAll @IntRange(max = 20) int dram,
      @ForAll @IntRange(min = 1, max = 20) int nonvolatile) {
    List<Request> trace = References.random(seed, 300, 60, 0.5);
    long writtenPages =
        trace.stream()
            .filter(Request::write)
            .flatMapToLong(r -> LongStream.range(r.firstPage(), r.firstPage() + r.pages()))
            .distinct()
            .count();
    // MIN must admit every page; one page more gives it what others gain by declining.
    long mostHits = hits(References.run("min", dram + 1, nonvolatile, trace));

    for (String policy : policies()) {
      Row row = References.run(policy, dram, nonvolatile, trace);
      assertThat(hits(row)).as(policy).isLessThanOrEqualTo(mostHits);
      assertThat(row.diskWrites())
          .as(policy)
          .isBetween(writtenPages - dram - nonvolatile, row.writes());
      assertThat(row.diskReads())
          .as(policy)
          .isEqualTo(Math.round(row.reads() * (1 - row.readHitRate().total())));
      if (dram == 0 && !policy.equals("dram-flush")) {
        assertThat(row.readHitRate().dram() + row.writeHitRate().dram()).as(policy).isZero();
      }
    }
  }

  @Property(tries = 30, seed = "3")
  void theSequentialListKnowsTheLongestRun(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    SequentialList runs = new SequentialList();
    TreeSet<Long> pages = new TreeSet<>();
    for (int step = 0; step < 300; step++) {
      long page = random.nextInt(40);
      if (pages.add(page)) {
        runs.add(page);
      } else if (random.nextInt(4) > 0) {
        pages.remove(page);
        runs.remove(page);
      } else {
        SequentialList.Run run = runs.removeLongest();
        assertThat(pages.subSet(run.first - 1, run.last() + 2)).hasSize(run.length);
        pages.subSet(run.first, run.last() + 1).clear();
      }
      assertThat(runs.longestLength()).isEqualTo(longestRun(pages));
    }
  }

  private static List<String> policies() {
    List<String> names = new ArrayList<>(List.of("threshold:3", "dynamic:3"));
    PolicyChoice.parseAll(List.of("all")).forEach(choice -> names.add(choice.name()));
    for (String part : List.of("lfu", "migration", "resizing", "sequential")) {
      names.add("hibachi:3:no-" + part);
    }
    return names;
  }

  private static long hits(Row row) {
    return Math.round(
        row.readHitRate().total() * row.reads() + row.writeHitRate().total() * row.writes());
  }

  private static int longestRun(TreeSet<Long> pages) {
    int longest = 0;
    int length = 0;
    for (long page : pages) {
      length = pages.contains(page - 1) ? length + 1 : 1;
      longest = Math.max(longest, length);
    }
    return longest;
  }
}
