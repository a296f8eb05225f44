package io.sluicekv.core.tiering;

import io.sluicekv.StoreOptions;
import io.sluicekv.TierStats;
import io.sluicekv.core.generation.Generation;
import io.sluicekv.core.journal.Journal;
import io.sluicekv.core.locator.Location;
import io.sluicekv.core.locator.Moves;
import io.sluicekv.core.record.Records;
import io.sluicekv.core.record.Scratch;
import io.sluicekv.core.record.ValueRead;
import io.sluicekv.core.valuelog.Address;
import io.sluicekv.core.valuelog.Manifest;
import io.sluicekv.core.valuelog.Segment;
import io.sluicekv.core.valuelog.ValueLog;
import io.sluicekv.tier.region.ExtentPool;
import io.sluicekv.tier.region.Region;
import java.util.Arrays;

/**
 * Serves records of the value log from the fastest place that has them. Reads may come from any
 * thread inside the store's gate; all else but the statistics needs the maintenance lock.
 */
public final class Tiering implements AutoCloseable {
  private final ValueLog valueLog;
  private final ExtentPool pool;
  private final DramCache dram = new DramCache();
  private final ReadCost cost;
  private final TierMeter dirtyMeter = new TierMeter();
  private final TierMeter dramMeter = new TierMeter();
  private final TierMeter blockMeter = new TierMeter();
  private final TierMeter flashMeter = new TierMeter();

  /**
   * Sets up the tiers. Any block cache in the journal's region is this store's own, and current.
   */
  public Tiering(StoreOptions options, Journal journal, ValueLog valueLog) {
    Region region = journal.region();
    int extents = region == null ? 0 : region.extentCount();
    if (region != null && options.dirtyLogSizeBytes().isPresent()) {
      extents =
          (int)
              Math.min(
                  extents,
                  Math.max(4, options.dirtyLogSizeBytes().getAsLong() / region.extentBytes()));
    }
    this.valueLog = valueLog;
    this.pool = new WholeRegion(extents, journal.heldExtents());
    this.cost = new ReadCost(options.directIo());
  }

  public ExtentPool pool() {
    return pool;
  }

  public TierMeter dirtyMeter() {
    return dirtyMeter;
  }

  /**
   * Offers {@code read} the record at an offset, which is no larger than {@code sizeBound}.
   *
   * @return false if flash itself has no whole record of that key there
   */
  public boolean read(Segment segment, int offset, int sizeBound, ValueRead read) {
    long address = Address.of(segment.id(), offset);
    long start = cost.readsAreSlow() ? System.nanoTime() : TierMeter.sampleStart();
    byte[] cached = dram.get(address);
    if (cached != null && read.accept(cached, cached.length)) {
      dramMeter.hit(cached.length, start);
      return true;
    }
    int room = Math.min(sizeBound, segment.length() - offset);
    if (room < Records.HEADER_BYTES) {
      return false;
    }
    if (room > Scratch.MAX_BYTES) {
      boolean found = read.accept(segment, offset, room);
      if (found) {
        flashMeter.hit(read.recordBytes(), start);
      }
      return found;
    }
    byte[] record = Scratch.take(room);
    segment.get(offset, record, 0, room);
    if (!read.accept(record, room)) {
      return false;
    }
    long nanos = flashMeter.hit(read.recordBytes(), start);
    if (start != 0 && cost.admits(nanos, read.recordBytes())) {
      dram.put(address, Arrays.copyOf(record, read.recordBytes()));
    }
    return true;
  }

  /** Takes over a generation's read-hot values, while they can still be read from the dirty log. */
  public void destaged(Generation generation, long[] addresses) {
    if (!cost.readsAreSlow()) {
      return;
    }
    for (int ordinal = 0; ordinal < addresses.length; ordinal++) {
      int size = generation.recordBytes(ordinal);
      if (addresses[ordinal] != Address.NONE
          && generation.isReadHot(ordinal)
          && size <= Scratch.MAX_BYTES) {
        byte[] record = new byte[size];
        generation.records().get(generation.position(ordinal), record, 0, size);
        Records.stamp(record, 0, generation.sequenceOf(ordinal));
        dram.put(addresses[ordinal], record);
      }
    }
  }

  /**
   * Follows a commit that is durable and readable. Collection moves records; destaging replaces
   * them.
   */
  public void committed(Moves moves, Manifest.Head head) {
    if (dram.isEmpty()) {
      return;
    }
    for (int move = 0; move < moves.size(); move++) {
      dram.move(
          addressOf(moves.from(move)),
          head == Manifest.Head.SURVIVORS ? addressOf(moves.to(move)) : Address.NONE);
    }
  }

  /** Does periodic work; {@code spareBytes} is what the rest of the store leaves of its budget. */
  public void tick(long spareBytes) {
    dram.resize(spareBytes);
  }

  public TierStats dramStats() {
    return dramMeter.read(dram.usedBytes(), dram.capacityBytes());
  }

  public TierStats blockCacheStats() {
    return blockMeter.read(0, 0);
  }

  public TierStats flashStats(long sizeBytes) {
    return flashMeter.read(sizeBytes, sizeBytes);
  }

  public boolean dataAdmit() {
    return true;
  }

  public double loadAdmit() {
    return 1;
  }

  @Override
  public void close() {
    dram.clear();
  }

  private long addressOf(long location) {
    Segment segment = location == 0 ? null : valueLog.inSlot(Location.slot(location));
    return segment == null ? Address.NONE : Address.of(segment.id(), Location.offset(location));
  }
}
