package io.sluicekv.tier.nhc;

/**
 * Notices that locality has changed, and says when the cache has refilled enough. That is as soon
 * as its hits cover what the fast device could serve before, long before the hit rate is stable.
 */
final class Refill {
  private static final double COLLAPSE = 0.15;
  private static final double MARGIN = 0.06;
  private static final double PROGRESS = 0.02;
  private static final double SHARE_KEPT = 0.95;
  private static final long PATIENCE_NANOS = 500_000_000;

  private double usualShare;
  private boolean underWay;
  private double bestHitRate;
  private long stalledNanos;

  /** Notes the share of reads that the fast device is given while hits are offloaded. */
  void noteShare(double share) {
    usualShare = SHARE_KEPT * usualShare + (1 - SHARE_KEPT) * share;
  }

  /** Takes the next interval, and returns whether caching should be classic for refilling. */
  boolean isNeeded(double hitRate, long elapsedNanos) {
    if (!underWay) {
      underWay = hitRate < usualShare - COLLAPSE;
      bestHitRate = hitRate;
      stalledNanos = 0;
    } else if (hitRate >= usualShare + MARGIN) {
      underWay = false;
    } else if (hitRate >= bestHitRate + PROGRESS) {
      bestHitRate = hitRate;
      stalledNanos = 0;
    } else if ((stalledNanos += elapsedNanos) > PATIENCE_NANOS) {
      underWay = false;
      usualShare = 0;
    }
    return underWay;
  }
}
