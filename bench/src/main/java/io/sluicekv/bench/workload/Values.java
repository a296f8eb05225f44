package io.sluicekv.bench.workload;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Makes values that a reader can check without knowing what was written. A value is a 4-byte tag of
 * its key and length, a 4-byte offset into a pool of bytes, and the pool's bytes from there. The
 * pool compresses to about half. Keys are a multiple of 8 bytes long. Immutable.
 */
public final class Values {
  /** The length of the shortest value. */
  public static final int HEADER_BYTES = 8;

  private static final int OFFSETS = 256 << 10;
  private static final int REPEATED_BYTES = 50;
  private static final VarHandle LONG =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] pool;

  Values(int longestBytes) {
    pool = new byte[OFFSETS + longestBytes];
    new SplittableRandom(0).nextBytes(pool);
    for (int i = 0; i < pool.length; i++) {
      if (i / REPEATED_BYTES % 2 == 1) {
        pool[i] = pool[i - REPEATED_BYTES];
      }
    }
  }

  void fill(byte[] key, byte[] value, SplittableRandom random) {
    int offset = random.nextInt(OFFSETS);
    LONG.set(value, 0, (long) tag(key, value.length) << 32 | offset);
    System.arraycopy(pool, offset, value, HEADER_BYTES, value.length - HEADER_BYTES);
  }

  /** Returns whether {@code value} was made for this key and has the length it was made with. */
  boolean belongsTo(byte[] key, byte[] value) {
    return value.length >= HEADER_BYTES
        && (int) ((long) LONG.get(value, 0) >>> 32) == tag(key, value.length);
  }

  /** Returns whether every byte after the header is as it was made. */
  boolean isIntact(byte[] value) {
    int offset = (int) (long) LONG.get(value, 0);
    int end = offset + value.length - HEADER_BYTES;
    return offset >= 0
        && offset < OFFSETS
        && Arrays.equals(value, HEADER_BYTES, value.length, pool, offset, end);
  }

  private static int tag(byte[] key, int length) {
    long hash = length;
    for (int i = 0; i < key.length; i += Long.BYTES) {
      hash = (Long.rotateLeft(hash, 29) ^ (long) LONG.get(key, i)) * 0x9e3779b97f4a7c15L;
    }
    return (int) (hash >>> 32);
  }
}
