package io.sluicekv.tier.cache;

import static io.sluicekv.tier.cache.CacheFixture.BLOCK;
import static io.sluicekv.tier.cache.CacheFixture.EXTENTS;
import static io.sluicekv.tier.cache.CacheFixture.EXTENT_BYTES;
import static io.sluicekv.tier.cache.CacheFixture.SLOTS;
import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.tier.region.ExtentPool;
import io.sluicekv.tier.sim.SimulatedDisk;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class BlockCacheTest {
  private final SimulatedDisk disk = new SimulatedDisk(1);
  private final CacheFixture fixture = new CacheFixture(disk);

  @Test
  void aRangeIsServedAcrossSlotsAndExtentsOnlyIfAllOfItIsThere() {
    LongStream.of(30, 31, 3, 1, 2).forEach(fixture::admit);
    LongStream.range(4, 30).forEach(fixture::admit);
    assertThat(fixture.serves(BLOCK + 7, 30 * BLOCK)).isTrue();
    assertThat(fixture.serves(32 * BLOCK - 1, 1)).isTrue();
    assertThat(fixture.serves(32 * BLOCK - 1, 2)).isFalse();
    fixture.cache.discard(10 * BLOCK + 5, 1);
    assertThat(fixture.serves(BLOCK + 7, 30 * BLOCK)).isFalse();
    assertThat(fixture.cache.usedBytes()).isEqualTo(30 * BLOCK);
  }

  @Test
  void itFillsEverySlotButLeavesTheDirtyLogsBytesAlone() {
    LongStream.range(0, 3 * SLOTS).forEach(fixture::admit);
    assertThat(fixture.countServed(0, 3 * SLOTS)).isEqualTo(SLOTS);
    for (int extent = 0; extent < EXTENTS; extent++) {
      byte[] reserved = new byte[ExtentPool.RESERVED_BYTES];
      fixture.region.extent(extent).get(0, reserved, 0, reserved.length);
      assertThat(reserved).containsOnly(0);
    }
  }

  @Test
  void aScanThatReadsEachBlockSeveralTimesLeavesTheHotBlocks() {
    int hot = SLOTS / 2;
    LongStream.range(0, 3 * hot).forEach(i -> fixture.use(i % hot));
    LongStream.range(0, 4 * 5 * SLOTS).forEach(i -> fixture.use(1000 + i / 4));
    // The newest three had no admission between their miss and their reads, so look like a scan.
    assertThat(fixture.countServed(0, hot - 3)).isEqualTo(hot - 3);
  }

  @Test
  void aNewWorkingSetDisplacesTheOld() {
    int hot = SLOTS * 3 / 4;
    Random random = new Random(1);
    LongStream.range(0, 10 * hot).forEach(i -> fixture.use(random.nextInt(hot)));
    LongStream.range(0, 10 * hot).forEach(i -> fixture.use(1000 + random.nextInt(hot)));
    assertThat(fixture.countServed(1000, 1000 + hot)).isGreaterThan(hot * 9L / 10);
  }

  @Test
  void itIsWarmAfterAKillButForDeadBlocksAndThoseOfAnotherSalt() {
    LongStream.range(0, 100).forEach(fixture::admit);
    assertThat(new CacheFixture(disk.afterKill()).countServed(0, 100)).isEqualTo(100);
    assertThat(new CacheFixture(disk.afterKill(), 1, a -> a < 40 * BLOCK).countServed(0, 100))
        .isEqualTo(40);
    assertThat(new CacheFixture(disk.afterKill(), 2, a -> true).countServed(0, 100)).isZero();
  }

  @Test
  void tornAndReorderedWritesNeverYieldAnotherBlocksBytes() {
    LongStream.range(0, SLOTS).forEach(fixture::admit);
    IntStream.range(0, EXTENTS).forEach(i -> fixture.region.extent(i).force(0, EXTENT_BYTES));
    LongStream.range(0, 2 * SLOTS).forEach(i -> fixture.use(SLOTS + i % (SLOTS / 2)));
    long refused = 0;
    for (int cut = 0; cut < 12; cut++) {
      CacheFixture recovered = new CacheFixture(disk.afterPowerCut());
      refused += recovered.cache.usedBytes() / BLOCK - recovered.countServed(0, 2 * SLOTS);
    }
    assertThat(refused).as("blocks whose tag and bytes did not match").isPositive();
  }

  @Test
  void readersRacingWithEvictionAndTheDirtyLogSeeOnlyTheirOwnBytes() {
    byte[] frames = new byte[EXTENT_BYTES];
    List<CompletableFuture<Void>> readers = new ArrayList<>();
    for (int seed = 0; seed < 3; seed++) {
      Random random = new Random(seed);
      Runnable reads = () -> random.ints(3000, 0, SLOTS * 2).forEach(fixture::use);
      readers.add(CompletableFuture.runAsync(reads, work -> new Thread(work).start()));
    }
    while (!readers.stream().allMatch(CompletableFuture::isDone)) {
      int extent = fixture.cache.slots().takeCheapest();
      fixture.region.extent(extent).put(0, frames, 0, frames.length);
      fixture.cache.slots().give(extent);
      LockSupport.parkNanos(100_000);
    }
    readers.forEach(CompletableFuture::join);
    assertThat(fixture.countServed(0, SLOTS * 2) * BLOCK).isEqualTo(fixture.cache.usedBytes());
  }
}
