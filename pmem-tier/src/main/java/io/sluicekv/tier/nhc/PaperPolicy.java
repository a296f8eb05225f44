package io.sluicekv.tier.nhc;

import io.sluicekv.SchedulerTarget;

/**
 * Algorithm 1 of the Orthus paper, with its parameters: the baseline for {@link SteeringPolicy}. It
 * caches classically until the hit rate is stable, then climbs the target in 2% steps.
 */
final class PaperPolicy implements Policy {
  private static final int STEPS = 50;
  private static final double STABLE_CHANGE = 0.001;
  private static final int INTERVALS_IN_100_MS = 20;
  // The paper's alpha, to which it gives no value.
  private static final double HIT_RATE_DROP = 0.05;

  private final SchedulerTarget target;
  private final int[] hits = new int[2 * INTERVALS_IN_100_MS];
  private final int[] reads = new int[2 * INTERVALS_IN_100_MS];
  private long intervals;

  private boolean tuning;
  private double startHitRate;
  private int ratio; // in steps
  private int probed; // -1, 0 or 1: the offset from the ratio that is being measured
  private int best;
  private double bestScore;

  PaperPolicy(SchedulerTarget target) {
    this.target = target;
  }

  @Override
  public Routing step(Interval interval) {
    int newest = (int) (intervals++ % hits.length);
    hits[newest] = interval.hits();
    reads[newest] = interval.sample().size();
    if (tuning) {
      tune(score(interval));
    } else if (intervals >= hits.length
        && Math.abs(hitRate(0) - hitRate(INTERVALS_IN_100_MS)) <= STABLE_CHANGE) {
      tuning = true;
      startHitRate = hitRate(0);
      startRoundAt(STEPS);
    }
    return tuning ? new Routing(false, (ratio + probed) / (double) STEPS, false) : Routing.CLASSIC;
  }

  private void tune(double score) {
    if (score > bestScore) {
      bestScore = score;
      best = ratio + probed;
    }
    if (probed < 1 && ratio + probed < STEPS) {
      probed++;
      return;
    }
    boolean loadIsLight = ratio == STEPS && best == STEPS;
    boolean localityChanged = hitRate(0) < (1 - HIT_RATE_DROP) * startHitRate;
    tuning = !loadIsLight && !localityChanged;
    startRoundAt(best);
  }

  private void startRoundAt(int steps) {
    ratio = steps;
    probed = steps == 0 ? 0 : -1;
    bestScore = Double.NEGATIVE_INFINITY;
  }

  private double score(Interval interval) {
    return switch (target) {
      case THROUGHPUT -> interval.reads() / (double) interval.elapsedNanos();
      case MEAN_LATENCY -> -interval.meanLatencyNanos();
      case P99_LATENCY -> -interval.p99LatencyNanos();
    };
  }

  /** Returns the hit rate over the 100 ms that ended so many intervals ago. */
  private double hitRate(int ago) {
    double hitSum = 0;
    double readSum = 0;
    for (long i = intervals - ago - INTERVALS_IN_100_MS; i < intervals - ago; i++) {
      hitSum += hits[(int) (i % hits.length)];
      readSum += reads[(int) (i % hits.length)];
    }
    return hitSum / readSum;
  }
}
