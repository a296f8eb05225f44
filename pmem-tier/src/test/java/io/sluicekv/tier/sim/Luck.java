package io.sluicekv.tier.sim;

import java.util.SplittableRandom;

/** How much of one file's or folder's unsynced work had reached the medium at a power cut. */
final class Luck {
  // The extremes are rare by chance alone, and they are where most faults show.
  private static final double[] SHARES = {0, 0, 0.1, 0.5, 0.5, 0.9, 1};

  private final SplittableRandom random;
  private final double share;

  Luck(SplittableRandom random, double share) {
    this.random = random;
    this.share = share;
  }

  static Luck draw(SplittableRandom random) {
    return new Luck(random, SHARES[random.nextInt(SHARES.length)]);
  }

  boolean survives() {
    return random.nextDouble() < share;
  }

  boolean oneIn(int odds) {
    return share > 0 && share < 1 && random.nextInt(odds) == 0;
  }

  long between(long low, long high) {
    return random.nextLong(low, high + 1);
  }
}
