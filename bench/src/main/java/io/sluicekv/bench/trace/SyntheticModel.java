package io.sluicekv.bench.trace;

import java.util.Arrays;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * The synthetic workloads of "RAPID-Cache: A Reliable and Inexpensive Write Cache for High
 * Performance Storage Systems". The paper gives all but the share of reuse and the spread of the
 * depths, which are set to meet the miss ratios that it states.
 */
enum SyntheticModel {
  A(0.4, 32, 32, 0.9),
  B(0.4, 1, 128, 0.83),
  C(0.8, 512, 64, 0.95),
  D(0, 32, 32, 0.995);

  /** C misses 60% in a small cache, so the rest of its requests reuse very recent addresses. */
  private static final double RECENT_SHARE = 0.42;

  private static final double RECENT_MEAN_DEPTH = 8;

  final double readShare;
  final int workingSetMebibytes;
  final int meanBurstRequests;
  final double reuseShare;

  SyntheticModel(
      double readShare, int workingSetMebibytes, int meanBurstRequests, double reuseShare) {
    this.readShare = readShare;
    this.workingSetMebibytes = workingSetMebibytes;
    this.meanBurstRequests = meanBurstRequests;
    this.reuseShare = reuseShare;
  }

  static Optional<SyntheticModel> named(String name) {
    return Arrays.stream(values())
        .filter(model -> name.equalsIgnoreCase("synthetic-" + model))
        .findAny();
  }

  /** Draws a distance from the top of a history table of {@code size} entries. */
  int depth(RandomGenerator random, int size) {
    double depth;
    do {
      depth =
          switch (this) {
            case A, D -> Math.abs(random.nextGaussian()) * size / 3;
            case B -> random.nextDouble() * size;
            case C ->
                random.nextExponential()
                    * (random.nextDouble() < RECENT_SHARE ? RECENT_MEAN_DEPTH : size / 4.0);
          };
    } while (depth >= size);
    return (int) depth;
  }
}
