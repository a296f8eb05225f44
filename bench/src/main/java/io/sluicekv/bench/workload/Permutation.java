package io.sluicekv.bench.workload;

import java.math.BigInteger;

/** Reorders the numbers below a size so that neighbours land far apart. Immutable. */
final class Permutation {
  private static final double GOLDEN_SECTION = 0.6180339887498949;

  private final long size;
  private final long stride;

  Permutation(int size) {
    long candidate = Math.max(1, (long) (size * GOLDEN_SECTION));
    while (!BigInteger.valueOf(candidate).gcd(BigInteger.valueOf(size)).equals(BigInteger.ONE)) {
      candidate++;
    }
    this.size = size;
    this.stride = candidate;
  }

  long apply(long number) {
    return (number + 1) * stride % size;
  }
}
