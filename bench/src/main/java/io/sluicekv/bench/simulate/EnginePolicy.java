package io.sluicekv.bench.simulate;

import static io.sluicekv.bench.trace.Request.PAGE_BYTES;

import io.sluicekv.core.generation.Generation;
import io.sluicekv.core.tiering.DramCache;
import io.sluicekv.core.tiering.FastTier;
import io.sluicekv.core.tiering.Handover;
import io.sluicekv.core.tiering.ReadCost;
import io.sluicekv.core.valuelog.Address;
import io.sluicekv.core.write.Pressure;
import io.sluicekv.tier.cache.BlockCache;
import io.sluicekv.tier.cache.SharedExtents;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The live store's way of the data, with every decision left to the engine's own classes. A page is
 * one record in one block, and destaging takes no time. As for the other policies, metadata is
 * free.
 */
final class EnginePolicy implements Policy {
  private static final int EXTENTS_WANTED = 64;
  private static final int MOST_EXTENT_PAGES = 2048;
  private static final long FLASH_READ_NANOS = (long) (DeviceModel.FLASH.seconds(1, 1) * 1e9);
  private static final long FAST_TIER_READ_NANOS = 1000;
  private static final byte[] PAGE = new byte[PAGE_BYTES];
  private static final int NOT_DIRTY = -1;

  // Keyed by block here: addresses that are all multiples of a page would collide in its table.
  private final DramCache dram = new DramCache();
  private final ReadCost cost = new ReadCost(true);
  private final Long2IntOpenHashMap readsWhileDirty = new Long2IntOpenHashMap();
  private final LongArrayList overwrittenInDram = new LongArrayList();
  private final IntArrayList logExtents = new IntArrayList();
  private final byte[] probe = new byte[1];
  private final BlockCache blocks;
  private final SharedExtents extents;
  private final Pressure pressure;
  private final PageAddresses addresses;
  private final Tally tally;
  private final int extentPages;
  private int logPages;

  EnginePolicy(CacheSize size, Tally tally) {
    this.tally = tally;
    extentPages =
        Math.min(
            MOST_EXTENT_PAGES,
            Math.max(1, Integer.highestOneBit(size.nonvolatilePages() / EXTENTS_WANTED)));
    int count = size.nonvolatilePages() / extentPages;
    SharedExtents.Limits limits = FastTier.movingLimits(count);
    EmptyRegion region = EmptyRegion.withSlots(extentPages, count);
    blocks = new BlockCache(region, count, 0);
    extents =
        new SharedExtents(
            region,
            blocks,
            new SharedExtents.Limits(
                Math.min(count, limits.least()),
                Math.min(count, limits.initial()),
                Math.min(count, limits.most())),
            new BitSet(),
            address -> false);
    pressure = new Pressure(this::logBytes, Long.MAX_VALUE);
    addresses =
        new PageAddresses(
            size.pages(), address -> findClean(address) != Found.NOWHERE, this::forget);
    dram.resize((long) size.dramPages() * (PAGE_BYTES + DramCache.ENTRY_OVERHEAD_BYTES));
    readsWhileDirty.defaultReturnValue(NOT_DIRTY);
  }

  @Override
  public Found read(long page) {
    int reads = readsWhileDirty.get(page);
    if (reads != NOT_DIRTY) {
      readsWhileDirty.put(page, Math.min(reads + 1, Generation.HOT_READS));
      return Found.NONVOLATILE;
    }
    long address = addresses.of(page);
    if (dram.get(address / PAGE_BYTES) != null) {
      return Found.DRAM;
    }
    boolean inBlockCache = blocks.touch(address, PAGE_BYTES);
    if (cost.admits(inBlockCache ? FAST_TIER_READ_NANOS : FLASH_READ_NANOS, PAGE_BYTES)) {
      dram.put(address / PAGE_BYTES, PAGE);
    }
    if (inBlockCache) {
      return Found.NONVOLATILE;
    }
    tally.readFromLog();
    blocks.admit(address, PAGE, 0, PAGE_BYTES);
    extents.afterAdmission();
    return Found.NOWHERE;
  }

  @Override
  public Found write(long page) {

    if (logPages % extentPages == 0) {
      int extent = extents.acquire();
      if (extent < 0) {
        destage();
        extent = extents.acquire();
      }
      logExtents.add(extent);
    }
    logPages++;
    Found found =
        readsWhileDirty.put(page, 0) != NOT_DIRTY
            ? Found.NONVOLATILE
            : findClean(addresses.of(page));
    if (found == Found.DRAM) {
      overwrittenInDram.add(addresses.of(page) / PAGE_BYTES);
    }
    if (fill() >= pressure.destageAt()) {
      destage();
    }
    return found;
  }

  private void destage() {
    long[] pages = readsWhileDirty.keySet().toLongArray();

    Arrays.sort(pages);
    tally.appendToLog(pages.length);
    pressure.destaged(fill(), 0, extentPages * PAGE_BYTES);
    extents.afterDestaging(pages, logBytes());
    Handover handover = dram.handover(tally.diskReads() > 0);
    for (long page : pages) {
      long address = addresses.move(page);
      boolean readHot = readsWhileDirty.get(page) >= Generation.HOT_READS;
      if (cost.readsAreSlow() && handover.takes(readHot, PAGE_BYTES)) {
        dram.put(address / PAGE_BYTES, PAGE);
      }
    }
    overwrittenInDram.forEach(block -> dram.move(block, Address.NONE));
    overwrittenInDram.clear();
    readsWhileDirty.clear();
    logExtents.forEach(extents::release);
    logExtents.clear();
    logPages = 0;
  }

  private double fill() {
    return (double) logPages * PAGE_BYTES / logBytes();
  }

  private long logBytes() {
    return (long) extents.dirtyLimit() * extentPages * PAGE_BYTES;
  }

  /** Looks without counting a use. */
  private Found findClean(long address) {
    if (dram.contains(address / PAGE_BYTES)) {
      return Found.DRAM;
    }
    return blocks.read(address, probe, 0, 1) ? Found.NONVOLATILE : Found.NOWHERE;
  }

  private void forget(long address) {
    blocks.discard(address, PAGE_BYTES);
  }
}
