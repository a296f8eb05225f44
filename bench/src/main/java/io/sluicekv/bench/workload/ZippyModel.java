package io.sluicekv.bench.workload;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import java.util.SplittableRandom;

/**
 * The distributions of the ZippyDB workload, from "Characterizing, Modeling, and Benchmarking
 * RocksDB Key-Value Workloads at Facebook" with the parameters published for RocksDB's mixgraph.
 */
public enum ZippyModel {
  /** As published: 30 key ranges, small values, scans of any length, and a set rate. */
  PUBLISHED(30, 1024, 10_000),
  /** As the Orthus paper ran it: 6 ranges, 16 KiB values, short scans, and 8 to 32 threads. */
  ORTHUS(6, 16 << 10, 10);

  /** The threads that are active at the peak of Orthus's day. */
  public static final int PEAK_THREADS = 32;

  private static final int NIGHT_THREADS = 8;
  private static final int SHORTEST_VALUE_BYTES = 10;
  private static final double RADIANS_PER_SECOND = 0.000073;

  private final int ranges;
  private final int longestValueBytes;
  private final int scanWrap;

  ZippyModel(int ranges, int longestValueBytes, int scanWrap) {
    this.ranges = ranges;
    this.longestValueBytes = longestValueBytes;
    this.scanWrap = scanWrap;
  }

  /** Returns the time of day as a wave, from -1 at the dead of night to 1 at the peak. */
  public static double daylight(double modelSeconds) {
    return Math.sin(RADIANS_PER_SECOND * modelSeconds);
  }

  /** Returns the published number of requests a second. */
  public static double rate(double modelSeconds) {
    return 4500 + 1000 * daylight(modelSeconds);
  }

  /** Returns how many threads are active in Orthus's variant. */
  public static int activeThreads(double modelSeconds) {
    double height = (daylight(modelSeconds) + 1) / 2;
    return NIGHT_THREADS + (int) Math.round((PEAK_THREADS - NIGHT_THREADS) * height);
  }

  /** Returns the number of key ranges, which is also the fewest keys that the model can have. */
  public int ranges() {
    return ranges;
  }

  /** Returns the name used on command lines and in reports. */
  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the weight of the range that is {@code place}th hottest, counted from 1. */
  static double rangeWeight(long place) {
    return 14.18 * Math.exp(-2.917 * place) + 0.0164 * Math.exp(-0.08082 * place);
  }

  /** Returns the sampler of a key's rank in its range: P(rank below x) = 0.002312 x^0.3467. */
  static RankSampler keyRanks() {
    double exponent = 0.3467;
    long ranks = (long) Math.pow(1 / 0.002312, 1 / exponent);
    return new RankSampler(ranks, x -> Math.pow(x, exponent));
  }

  int longestValueBytes() {
    return longestValueBytes;
  }

  int valueBytes(SplittableRandom random) {
    if (this == ORTHUS) {
      return longestValueBytes;
    }
    return (int) Math.max(SHORTEST_VALUE_BYTES, pareto(random, 0.2615, 25.45) % longestValueBytes);
  }

  int scanLength(SplittableRandom random) {
    return (int) Math.max(1, pareto(random, 2.517, 14.236) % scanWrap);
  }

  private static long pareto(SplittableRandom random, double shape, double scale) {
    double uniform = 1 - random.nextDouble();
    return (long) Math.ceil(scale * (Math.pow(uniform, -shape) - 1) / shape);
  }
}
