package io.sluicekv.core.write;

import io.sluicekv.core.generation.Generation;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * When to destage and when to hold writers back. A generation's fill is its share of whatever it is
 * shortest of: the dirty log, memory for its index, or room for range deletes.
 */
public final class Pressure {
  /**
   * A generation is destaged from this fill on, which leaves the next one room to fill meanwhile.
   */
  public static final double DESTAGE_AT = 0.4;

  /** No generation grows past this fill. */
  public static final double LARGEST_FILL = 0.6;

  // Extents are never quite full.
  private static final double USABLE = 0.94;
  private static final double SLOW_DOWN_AT = 0.75;
  private static final int FRAME_OVERHEAD_BYTES = 28;
  private static final double MAX_ENTRIES = 2_000_000;

  // Every read checks every range delete of a generation.
  private static final double MAX_RANGE_DELETES = 640;
  private static final double DELAY_NANOS_PER_FILL_BYTE = 2;
  private static final long MAX_DELAY_NANOS = 20_000_000;

  private final LongSupplier logBytes;
  private final double memoryBytes;

  public Pressure(LongSupplier logBytes, long memoryBytes) {
    this.logBytes = logBytes;
    this.memoryBytes = memoryBytes;
  }

  public double fill(@Nullable Generation generation) {
    if (generation == null) {
      return 0;
    }
    int count = generation.count();
    double log =
        (generation.recordBytes() + (double) count * FRAME_OVERHEAD_BYTES) / logBytes.getAsLong();
    double index = Math.max(generation.memoryBytes() / memoryBytes, count / MAX_ENTRIES);
    return Math.max(Math.max(log, index), generation.rangeCount() / MAX_RANGE_DELETES);
  }

  /** Returns how far the active generation may fill beside a sealed one of this fill. */
  static double room(double sealedFill) {
    return Math.min(LARGEST_FILL, USABLE - sealedFill);
  }

  /**
   * Returns the delay that a write owes. It grows without bound as the room runs out, so writers
   * settle at the pace of destaging instead of running into a wall.
   */
  long delayNanos(double fillBefore, double fillAfter, double room) {
    double used = Math.min(0.9999, fillAfter / room);
    if (used <= SLOW_DOWN_AT) {
      return 0;
    }
    double bytes = (fillAfter - fillBefore) * Math.min(logBytes.getAsLong(), 8 * memoryBytes);
    return (long)
        Math.min(
            MAX_DELAY_NANOS,
            bytes * DELAY_NANOS_PER_FILL_BYTE * (used - SLOW_DOWN_AT) / (1 - used));
  }
}
