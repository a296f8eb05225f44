package io.sluicekv.tier.io;

import java.util.zip.CRC32C;

/** CRC-32C, and a mixer that binds a checksum to where or when it was written. */
public final class Checksums {
  private Checksums() {}

  public static int crc(byte[] bytes, int offset, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, offset, length);
    return (int) crc.getValue();
  }

  /** A bijection in which every input bit affects every output bit. */
  public static long mix(long value) {
    long mixed = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }
}
