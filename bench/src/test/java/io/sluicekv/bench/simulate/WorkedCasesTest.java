package io.sluicekv.bench.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Small cases that follow from each paper's rules; most come with the case that lacks the rule. */
class WorkedCasesTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # what                               | policy      | DRAM | NV | references | disk reads | disk writes
          the nine references under MIN        | min         | 2 | 2 | w1 w2 w3 r4 r5 w4 r3 r2 r1 | 3 | 1
          the nine references under MRU        | mru         | 2 | 2 | w1 w2 w3 r4 r5 w4 r3 r2 r1 | 2 | 0
          MIN gives a write any victim         | min         | 1 | 1 | r1 w2 w3 r2    | 1 | 0
          its variant only a non-volatile one  | hybrid-min  | 1 | 1 | r1 w2 w3 r2    | 2 | 1
          a write hit in DRAM costs a write    | hybrid-min  | 1 | 1 | r1 w2 w1       | 1 | 1
          a read may take a dirty victim       | hybrid-min  | 1 | 1 | r1 w2 r3 r1    | 2 | 1
          a read refreshes a dirty page        | hybrid-lru  | 1 | 2 | w1 w3 r1 w5 r1 | 0 | 1
          an evicted dirty page is gone        | hybrid-lru  | 2 | 1 | w1 w3 r1       | 1 | 1
          a write frees its clean page         | hybrid-lru  | 2 | 1 | r1 r2 w2 r3 r1 | 3 | 0
          the clean half does not borrow       | hybrid-lru  | 1 | 1 | r1 r2 r1 r2    | 4 | 0
          under ARC it does                    | hybrid-arc  | 1 | 1 | r1 r2 r1 r2    | 2 | 0
          a clean ghost takes a dirty page     | hybrid-arc  | 1 | 1 | w9 r1 r2 r1 r2 | 3 | 1
          a dirty ghost wins it back           | hybrid-arc  | 1 | 1 | w9 r1 r2 r1 w9 r5 r6 w9 | 5 | 1
          LRU writes only on eviction          | pure-lru    | 1 | 1 | w1 @99 w1 w3 r1 r5 r1   | 1 | 1
          DRAM writes every 30 seconds         | dram-flush  | 2 | 2 | w1 @29 w1 @30 w1 @59 w1 @60 r1 @90 r1 | 0 | 2
          a long run goes before the LRU page  | threshold:3 | 2 | 2 | r9 w1-3 r7 r9 r2        | 3 | 3
          a short one does not                 | threshold:4 | 2 | 2 | r9 w1-3 r7              | 2 | 0
          a short run is written and stays     | threshold:4 | 2 | 2 | w1-3 r9 r7 r2 r3        | 2 | 3
          a fixed threshold stays              | threshold:2 | 2 | 2 | r9 w1-2 r7 w4-5 r8      | 3 | 4
          a dynamic one rises after a success  | dynamic:2   | 2 | 2 | r9 w1-2 r7 w4-5 r8      | 3 | 2
          it halves after a failure            | dynamic:4   | 2 | 2 | r7-9 w1-2 r5            | 4 | 2
          the other falls by one               | dynamic-b:4 | 2 | 2 | r7-9 w1-2 r5            | 4 | 0
          and then by one more                 | dynamic-b:4 | 2 | 2 | r7-9 w1-2 r5-6          | 5 | 2
          LFU outlasts a scan                  | hibachi:no-resizing        | 2 | 1 | r1 r1 r3 r5 r7 r1 | 4 | 0
          LRU does not                         | hibachi:no-resizing:no-lfu | 2 | 1 | r1 r1 r3 r5 r7 r1 | 5 | 0
          a mean count of 5.5 is not aged      | hibachi:no-resizing | 2 | 1 | r3 r1 r1 r1 r1 r1 r1 r1 r3 r3 r3 r5 r5 r5 r5 r7 r1 | 4 | 0
          a higher one is halved               | hibachi:no-resizing | 2 | 1 | r3 r1 r1 r1 r1 r1 r1 r1 r3 r3 r3 r3 r5 r5 r5 r5 r7 r1 | 5 | 0
          a read does not keep a page dirty    | hibachi:no-resizing              | 1 | 2 | r9 w1 w3 r1 w5 w3 | 1 | 1
          unless hits are not told apart       | hibachi:no-resizing:no-migration | 1 | 2 | r9 w1 w3 r1 w5 w3 | 1 | 2
          a read-hot dirty page migrates       | hibachi | 1 | 1 | r9 w1 r1 r1 w3 r1 | 1 | 1
          one as cold as the clean does not    | hibachi | 1 | 1 | r9 w1 r1 w3 r1    | 2 | 2
          write hits do not count              | hibachi | 1 | 1 | r9 w1 w1 w1 w3 r1 | 2 | 2
          clean pages borrow idle space        | hibachi             | 1 | 1 | r1 r3 r1 r3 | 2 | 0
          but not without resizing             | hibachi:no-resizing | 1 | 1 | r1 r3 r1 r3 | 4 | 0
          a run over the threshold goes whole  | hibachi:2 | 4 | 4 | w9 w1 w3 w2 w7 r2 r3 w9   | 0 | 3
          and loses only its least read page   | hibachi:2 | 4 | 4 | w9 w1-3 r1 r3 w7 r1 r3 r2 | 1 | 3
          a run at the threshold waits         | hibachi:3 | 4 | 4 | w9 w1 w3 w2 w7 r2 r3      | 0 | 1
          so does any without the list         | hibachi:2:no-sequential | 4 | 4 | w9 w1 w3 w2 w7 r2 r3 | 0 | 1
          """)
  void countsAsWorkedOut(
      String what,
      String policy,
      int dram,
      int nonvolatile,
      String references,
      long diskReads,
      long diskWrites) {
    Row row = References.run(policy, dram, nonvolatile, references);

    assertThat(List.of(row.diskReads(), row.diskWrites()))
        .as(what)
        .containsExactly(diskReads, diskWrites);
  }

  @Test
  void aMissThatEvictsADirtyPageIsOneMissAndTwoAccesses() {
    Row row = References.run("min", 0, 4, "w1 w2 w3 r4 r5 w4 r3 r2 r1");

    assertThat(row.missRatio()).isEqualTo(3 / 9.0);
    assertThat(row.diskAccessRatio()).isEqualTo(4 / 9.0);
  }

  @Test
  void sluiceWritesEachPageOfAGenerationOnceInOneRun() {
    // The log starts at 16 of the 64 pages, and is due at 40% of that.
    Row row = References.run("sluice", 0, 64, "w1 w9 w1 w5 w1 w9 r5 w1 r5 r5");

    assertThat(row.writeLengths()).containsExactly(new Row.WriteLength(2, 1));
    assertThat(row.diskWrites()).isEqualTo(3);
    assertThat(row.diskReads()).as("from the log, from flash, from the block cache").isEqualTo(1);
  }

  @Test
  void sluiceNeverHitsABlockThatAWriteMadeOld() {
    assertThat(References.run("sluice", 0, 64, "r1 w1-30 r1").diskReads()).isEqualTo(2);
    assertThat(References.run("sluice", 0, 64, "r1 w1-999 r1").diskReads()).isEqualTo(2);
  }

  @Test
  void sluiceKeepsWhatItDestagesIfItIsReadHotOrDramIsIdle() {
    assertThat(References.run("sluice", 8, 64, "w1 r1 r1 w2-7 r1 r2").diskReads()).isEqualTo(1);
    assertThat(References.run("sluice", 8, 64, "r99 w1-7 r1-7").readHitRate().dram())
        .isEqualTo(7 / 8.0);
    assertThat(References.run("sluice", 4, 64, "r99 w1-7 r1-7").readHitRate().dram())
        .isEqualTo(3 / 8.0);
  }

  @Test
  void sluiceReadsWhatItDestagedFromTheLogUntilTheSpaceIsUsedAgain() {
    assertThat(References.run("sluice", 0, 64, "r99 w1-7 r1-7").diskReads()).isEqualTo(1);
    assertThat(References.run("sluice", 0, 64, "r99 w1-7 w11-30 r1-7").diskReads())
        .isEqualTo(1 + 7);
  }

  @Test
  void hitsAreCountedWhereThePageWas() {
    Row row = References.run("hibachi", 1, 2, "r1 r3 r1 r3 r3 w1 w1 w1 w5");

    assertThat(row.readHitRate()).isEqualTo(new Row.HitRate(0.6, 0.2, 0.4));
    assertThat(row.writeHitRate()).isEqualTo(new Row.HitRate(0.75, 0.25, 0.5));
  }

  @Test
  void consecutivePagesOfOneRequestAreOneIo() {
    Row row = References.run("dram-flush", 8, 8, "w3 w1 w2 w4 w9 @30 r20-22 r23");

    assertThat(row.writeLengths())
        .containsExactly(new Row.WriteLength(1, 1), new Row.WriteLength(4, 1));
    assertThat(row.readIos()).isEqualTo(2);
    assertThat(row.diskSeconds()).isCloseTo(4 * 0.010 + 9 * 4096 / 100e6, within(1e-12));
  }

  @Test
  void hibachisGhostsFavourTheDirtySide() {
    GhostCaches ghosts = new GhostCaches(new CacheSize(20, 20), GhostCaches.Steps.HIBACHI);
    for (int page = 0; page < 16; page++) {
      ghosts.evicted(page, false, 0);
    }
    ghosts.evicted(100, true, 0);
    ghosts.evicted(101, true, 0);

    for (int page = 0; page < 10; page++) {
      ghosts.missed(page);
    }
    assertThat(ghosts.desiredCleanPages()).isEqualTo(30);
    ghosts.missed(100);
    assertThat(ghosts.desiredCleanPages()).isEqualTo(30 - 2 * (6 / 2));
    ghosts.missed(101);
    assertThat(ghosts.desiredCleanPages())
        .as("dirty pages never outgrow their medium")
        .isEqualTo(20);
  }
}
