package io.sluicekv.tier.cache;

/**
 * Where the boundary between dirty and clean space should be, after Hibachi. A hit in a ghost list
 * is a flash access that more space would have saved, and pulls the boundary its way. The pull is
 * divided by the space that the list stands for, so the boundary rests where one more byte saves as
 * much on either side. Any unit of size will do. Not thread-safe.
 */
public final class SplitPolicy {
  private final double pull;
  private final long minDirty;
  private final long maxDirty;
  private double dirty;

  /** Makes one in which a hit in a ghost list as long as {@code total} moves {@code step}. */
  public SplitPolicy(long total, long step, long minDirty, long maxDirty, long initialDirty) {
    this.pull = (double) total * step;
    this.minDirty = minDirty;
    this.maxDirty = maxDirty;
    move(initialDirty);
  }

  /** Counts reads of things evicted, of which the last {@code reach} are remembered. */
  public void cleanGhostHits(long hits, double reach) {
    move(-hits * pull / reach);
  }

  /** Counts reads and writes of things destaged, of which the last {@code reach} are remembered. */
  public void dirtyGhostHits(long hits, double reach) {
    move(hits * pull / reach);
  }

  public long dirtyTarget() {
    return Math.round(dirty);
  }

  private void move(double distance) {
    dirty = Math.max(minDirty, Math.min(maxDirty, dirty + distance));
  }
}
