package io.sluicekv.bench.simulate;

import static io.sluicekv.bench.trace.Request.PAGE_BYTES;

import io.sluicekv.bench.simulate.Policy.Found;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The result of one policy at one size. Counts are in pages, and rates run from 0 to 1.
 *
 * @param missRatio the share of references that made at least one disk access
 * @param diskAccessRatio disk accesses per reference
 */
record Row(
    String policy,
    long cacheBytes,
    long nonvolatileBytes,
    long references,
    long reads,
    long writes,
    HitRate readHitRate,
    HitRate writeHitRate,
    long diskReads,
    long diskWrites,
    double missRatio,
    double diskAccessRatio,
    long readIos,
    long writeIos,
    double meanWritePages,
    long longestWritePages,
    List<WriteLength> writeLengths,
    double diskSeconds,
    double flashSeconds) {

  record HitRate(double total, double dram, double nonvolatile) {
    static HitRate of(long dram, long nonvolatile, long references) {
      return new HitRate(
          share(dram + nonvolatile, references),
          share(dram, references),
          share(nonvolatile, references));
    }
  }

  /** How many writes had at least {@code fromPages} pages and fewer than twice as many. */
  record WriteLength(long fromPages, long ios) {}

  static Row of(String policy, CacheSize size, Tally tally) {
    long references = tally.reads() + tally.writes();
    long ios = tally.readIos() + tally.writeIos();
    return new Row(
        policy,
        (long) size.pages() * PAGE_BYTES,
        (long) size.nonvolatilePages() * PAGE_BYTES,
        references,
        tally.reads(),
        tally.writes(),
        HitRate.of(tally.reads(Found.DRAM), tally.reads(Found.NONVOLATILE), tally.reads()),
        HitRate.of(tally.writes(Found.DRAM), tally.writes(Found.NONVOLATILE), tally.writes()),
        tally.diskReads(),
        tally.diskWrites(),
        share(tally.referencesWithDiskAccess(), references),
        share(tally.diskAccesses(), references),
        tally.readIos(),
        tally.writeIos(),
        share(tally.diskWrites(), tally.writeIos()),
        tally.longestWritePages(),
        IntStream.range(0, Integer.SIZE)
            .filter(n -> tally.writeIos(n) > 0)
            .mapToObj(n -> new WriteLength(1L << n, tally.writeIos(n)))
            .toList(),
        DeviceModel.DISK.seconds(ios, tally.diskAccesses()),
        DeviceModel.FLASH.seconds(ios, tally.diskAccesses()));
  }

  private static double share(long part, long whole) {
    return whole == 0 ? 0 : (double) part / whole;
  }
}
