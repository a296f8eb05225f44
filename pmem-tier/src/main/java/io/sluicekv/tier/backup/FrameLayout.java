package io.sluicekv.tier.backup;

import io.sluicekv.tier.io.Checksums;
import io.sluicekv.tier.io.LittleEndian;

/**
 * A frame, in the buffer and in segments alike: first sequence number (8), count (4), payload
 * length (4), CRC-32C of the payload (4), a salted check of those four (4), the payload, and
 * padding of any content to a multiple of 8.
 */
final class FrameLayout {
  static final int HEADER_BYTES = 24;
  static final int ALIGNMENT = 8;

  private static final int COUNT = 8;
  private static final int LENGTH = 12;
  private static final int CRC = 16;
  private static final int CHECK = 20;

  private FrameLayout() {}

  static int frameBytes(int payloadBytes) {
    return (HEADER_BYTES + payloadBytes + ALIGNMENT - 1) & -ALIGNMENT;
  }

  static void encodeHeader(
      byte[] header, long salt, long firstSequence, int count, int length, int payloadCrc) {
    LittleEndian.putLong(header, 0, firstSequence);
    LittleEndian.putInt(header, COUNT, count);
    LittleEndian.putInt(header, LENGTH, length);
    LittleEndian.putInt(header, CRC, payloadCrc);
    LittleEndian.putInt(header, CHECK, check(header, 0, salt));
  }

  static boolean headerChecks(byte[] bytes, int at, long salt) {
    return count(bytes, at) > 0
        && length(bytes, at) >= 0
        && length(bytes, at) <= BackupLog.MAX_PAYLOAD_BYTES
        && LittleEndian.getInt(bytes, at + CHECK) == check(bytes, at, salt);
  }

  static boolean payloadChecks(byte[] bytes, int at) {
    int crc = Checksums.crc(bytes, at + HEADER_BYTES, length(bytes, at));
    return crc == LittleEndian.getInt(bytes, at + CRC);
  }

  static long firstSequence(byte[] bytes, int at) {
    return LittleEndian.getLong(bytes, at);
  }

  static int count(byte[] bytes, int at) {
    return LittleEndian.getInt(bytes, at + COUNT);
  }

  static int length(byte[] bytes, int at) {
    return LittleEndian.getInt(bytes, at + LENGTH);
  }

  private static int check(byte[] bytes, int at, long salt) {
    long mixed = Checksums.mix(salt ^ firstSequence(bytes, at));
    mixed = Checksums.mix(mixed ^ LittleEndian.getLong(bytes, at + COUNT));
    return (int) Checksums.mix(mixed ^ LittleEndian.getInt(bytes, at + CRC));
  }
}
