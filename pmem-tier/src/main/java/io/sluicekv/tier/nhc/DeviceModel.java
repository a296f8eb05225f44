package io.sluicekv.tier.nhc;

/**
 * What recent reads say about one device: its latency, and how far that rises with the number of
 * reads under way. The number varies by itself, so a line fitted to the two needs no experiment.
 */
final class DeviceModel {
  private static final double MAX_ELASTICITY = 0.9;
  private static final double OUTLIER_FACTOR = 8;
  private static final double RECENT_KEPT = 0.3;
  private static final double FIT_KEPT = 0.9;

  private final Device device;

  // Sums that fade at each interval with a read: quickly for the level, slowly for the fit.
  private double recentCount;
  private double recentLatency;
  private double count;
  private double depth;
  private double depthSquared;
  private double latency;
  private double latencySquared;
  private double product;
  private long unseenNanos;

  DeviceModel(Device device) {
    this.device = device;
  }

  void observe(Interval interval) {
    // A thread that loses its core in mid-read says nothing about the device.
    double limit = isKnown() ? OUTLIER_FACTOR * latencyNanos() : Double.MAX_VALUE;
    unseenNanos += interval.elapsedNanos();
    for (Interval.Read read : interval.sample()) {
      if (read.device() == device) {
        if (unseenNanos > 0) {
          unseenNanos = 0;
          fade();
        }
        add(read.ahead() + 1, Math.max(1, Math.min(limit, read.latencyNanos())));
      }
    }
  }

  boolean isKnown() {
    return count > 0;
  }

  /** Returns how long the device has gone without a timed read. */
  long unseenNanos() {
    return unseenNanos;
  }

  double latencyNanos() {
    return recentLatency / recentCount;
  }

  /** Returns the mean number of reads under way that a read finds, itself included. */
  double depth() {
    return isKnown() ? depth / count : 0;
  }

  /** Returns what one more read costs all readers: its own time and the delay to the others. */
  double marginalNanos() {
    return latencyNanos() / (1 - elasticity());
  }

  /** Returns the latency that lies so many standard deviations above the mean. */
  double tailNanos(double deviations) {
    double mean = latency / count;
    double variance = Math.max(0, latencySquared / count - mean * mean);
    return latencyNanos() + deviations * Math.sqrt(variance);
  }

  /** Returns 0 if latency ignores depth, up to nearly 1 if it is in proportion: a full device. */
  private double elasticity() {
    double meanDepth = depth();
    double meanLatency = latency / count;
    double variance = depthSquared / count - meanDepth * meanDepth;
    double covariance = product / count - meanDepth * meanLatency;
    // When all readers are on one device its depth never varies. Taking it as full then sends a
    // few elsewhere, and the fit has something to go by.
    double doubt = 0.002 * (meanDepth - 1);
    double slope = (covariance + doubt * meanLatency / meanDepth) / (variance + doubt + 1e-9);
    return Math.max(0, Math.min(MAX_ELASTICITY, slope * meanDepth / meanLatency));
  }

  private void add(double readDepth, double readLatency) {
    recentCount++;
    recentLatency += readLatency;
    count++;
    depth += readDepth;
    depthSquared += readDepth * readDepth;
    latency += readLatency;
    latencySquared += readLatency * readLatency;
    product += readDepth * readLatency;
  }

  private void fade() {
    recentCount *= RECENT_KEPT;
    recentLatency *= RECENT_KEPT;
    count *= FIT_KEPT;
    depth *= FIT_KEPT;
    depthSquared *= FIT_KEPT;
    latency *= FIT_KEPT;
    latencySquared *= FIT_KEPT;
    product *= FIT_KEPT;
  }
}
