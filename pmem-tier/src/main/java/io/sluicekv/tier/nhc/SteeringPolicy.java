package io.sluicekv.tier.nhc;

import io.sluicekv.SchedulerTarget;

/**
 * Non-hierarchical caching that steers by the two devices' latencies instead of probing the target.
 *
 * <p>It keeps the share of all reads that the fast device should serve, and moves it towards the
 * device where one more read costs less. By Little's law that one balance gives both the most
 * throughput and the least mean latency; for the p99 target the devices' tails are balanced.
 *
 * <p>The two states of the paper's algorithm follow from that share. While the hit rate does not
 * reach it, because the load is light or locality has changed, caching is classic. Once it does,
 * misses are no longer admitted and the surplus hits go to the capacity device.
 */
final class SteeringPolicy implements Policy {
  private static final int SAMPLES_WANTED = 48;
  private static final double MIN_DEPTH = 2.25;
  private static final double MIN_SHARE = 0.05;
  private static final double MIN_STEP = 0.002;
  private static final double MAX_STEP = 0.03;
  private static final double STEP_GROWTH = 1.25;
  private static final double DAMPING = 0.06;
  // In standard deviations. A short queue has the longer tail, and doubt should favour classic.
  private static final double FAST_TAIL = 1.5;
  private static final double CAPACITY_TAIL = 4;
  private static final double CLASSIC_MARGIN = 0.01;
  private static final double HIT_RATE_KEPT = 0.8;
  private static final double HIT_RATE_JUMP = 0.25;
  private static final int READS_BETWEEN_PROBES = 200;

  private final SchedulerTarget target;
  private final DeviceModel fast = new DeviceModel(Device.FAST);
  private final DeviceModel capacity = new DeviceModel(Device.CAPACITY);
  private final Refill refill = new Refill();
  private double hitRate;
  private double share = 1;
  private double step = MIN_STEP;
  private double lastExcess;
  private boolean classic = true;

  SteeringPolicy(SchedulerTarget target) {
    this.target = target;
  }

  @Override
  public int samplesWanted() {
    return SAMPLES_WANTED;
  }

  @Override
  public Routing step(Interval interval) {
    fast.observe(interval);
    capacity.observe(interval);
    followHitRate(interval.hits() / (double) interval.sample().size());
    if (refill.isNeeded(hitRate, interval.elapsedNanos())) {
      // The share stays as it was, to be taken up again afterwards.
      return Routing.CLASSIC;
    }
    // With hardly a second read under way there is no queue that offloading could shorten.
    boolean crowded = fast.depth() >= MIN_DEPTH || !classic && capacity.depth() >= MIN_DEPTH;
    if (!crowded
        || !fast.isKnown()
        || waitsForCores(interval)
        || interval.elapsedNanos() > IDLE_NANOS) {
      return returnToClassic(false);
    }
    if (!capacity.isKnown()) {
      return returnToClassic(true);
    }
    double excess = excessOfFast();
    step = excess * lastExcess > 0 ? step * STEP_GROWTH : step / 2;
    // The longer reads take, the later a step shows, and the smaller it must be.
    double turnover = Math.min(1, interval.meanLatencyNanos() / interval.elapsedNanos());
    step = clamp(step, MIN_STEP, MAX_STEP / (1 + turnover) / (Math.abs(excess) < 0.5 ? 4 : 1));
    lastExcess = excess;
    double ceiling = hitRate + CLASSIC_MARGIN;
    share = clamp((classic && excess <= 0 ? ceiling : share) - step * excess, MIN_SHARE, ceiling);
    // Queues add up any error in the share, and would swing without a term that acts at once.
    double wanted = Math.max(MIN_SHARE, share - DAMPING * turnover * excess);
    classic = wanted >= hitRate;
    if (!classic) {
      refill.noteShare(share);
    }
    boolean probe = capacity.unseenNanos() > READS_BETWEEN_PROBES * capacity.latencyNanos();
    return new Routing(classic, classic ? 1 : wanted / hitRate, probe);
  }

  /** Threads that lose their cores in mid-read look like a queue, but by Little's law are none. */
  private boolean waitsForCores(Interval interval) {
    return classic && interval.reads() * fast.latencyNanos() < interval.elapsedNanos();
  }

  private void followHitRate(double latest) {
    boolean jumped = Math.abs(latest - hitRate) > HIT_RATE_JUMP;
    hitRate = jumped ? latest : HIT_RATE_KEPT * hitRate + (1 - HIT_RATE_KEPT) * latest;
  }

  /** Returns the logarithm of how much more a read costs on the fast device, within limits. */
  private double excessOfFast() {
    double ratio =
        target == SchedulerTarget.P99_LATENCY
            ? fast.tailNanos(FAST_TAIL) / capacity.tailNanos(CAPACITY_TAIL)
            : fast.marginalNanos() / capacity.marginalNanos();
    return clamp(Math.log(ratio), -1, 1);
  }

  private Routing returnToClassic(boolean probe) {
    classic = true;
    share = 1;
    step = MIN_STEP;
    return new Routing(true, 1, probe);
  }

  private static double clamp(double value, double least, double most) {
    return Math.max(least, Math.min(most, value));
  }
}
