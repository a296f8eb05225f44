package io.sluicekv.tier.dirty;

import io.sluicekv.tier.io.Checksums;
import io.sluicekv.tier.io.LittleEndian;

/**
 * The header of a frame: payload length (4), count of sequence numbers (4), the first of them (8),
 * how many before it were not yet durable (4), and a check (4). Frames start at multiples of 8.
 *
 * <p>The check covers the extent's salt, so a frame left from an earlier use of the space is never
 * taken for a new one.
 */
record Frame(int length, int count, long firstSequence, int unsyncedBefore) {
  static final int HEADER_BYTES = 24;
  static final int ALIGNMENT = 8;

  static int sizeOf(int payloadBytes) {
    return (HEADER_BYTES + payloadBytes + ALIGNMENT - 1) & -ALIGNMENT;
  }

  static Frame decode(byte[] header) {
    return new Frame(
        LittleEndian.getInt(header, 0),
        LittleEndian.getInt(header, 4),
        LittleEndian.getLong(header, 8),
        LittleEndian.getInt(header, 16));
  }

  void encode(byte[] header, long salt, int payloadCrc) {
    LittleEndian.putInt(header, 0, length);
    LittleEndian.putInt(header, 4, count);
    LittleEndian.putLong(header, 8, firstSequence);
    LittleEndian.putInt(header, 16, unsyncedBefore);
    LittleEndian.putInt(header, 20, check(header, salt, payloadCrc));
  }

  static boolean checks(byte[] header, long salt, int payloadCrc) {
    return LittleEndian.getInt(header, 20) == check(header, salt, payloadCrc);
  }

  long lastSequence() {
    return firstSequence + count - 1;
  }

  /** Returns a sequence number that was durable when this frame was written. */
  long durableSequence() {
    return unsyncedBefore == Integer.MAX_VALUE ? 0 : firstSequence - 1 - unsyncedBefore;
  }

  private static int check(byte[] header, long salt, int payloadCrc) {
    long mixed = Checksums.mix(salt ^ LittleEndian.getLong(header, 0));
    mixed = Checksums.mix(mixed ^ LittleEndian.getLong(header, 8));
    return (int) Checksums.mix(mixed ^ LittleEndian.getInt(header, 16)) ^ payloadCrc;
  }
}
