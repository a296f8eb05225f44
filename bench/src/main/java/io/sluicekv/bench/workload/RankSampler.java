package io.sluicekv.bench.workload;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.SplittableRandom;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;

/**
 * Draws ranks from a skewed distribution in a few nanoseconds, by the alias method. The first ranks
 * each have their exact weight; later ones share a bucket with neighbours within 1/64 of their
 * rank, which keeps the table in the processor's cache. Immutable.
 */
final class RankSampler {
  private static final int BUCKETS_PER_RANK = 64;
  private static final int SUMMED_TERMS = 4096;

  /** Bucket i holds the ranks from starts[i] up to starts[i + 1]. */
  private final long[] starts;

  private final long[] keepBelow;
  private final int[] alias;

  /** Takes the weight of the ranks below a given one, on any scale. */
  RankSampler(long ranks, LongToDoubleFunction weightBelow) {
    starts =
        LongStream.concat(
                LongStream.iterate(0, r -> r < ranks, r -> r + Math.max(1, r / BUCKETS_PER_RANK)),
                LongStream.of(ranks))
            .toArray();
    int buckets = starts.length - 1;
    keepBelow = new long[buckets];
    alias = new int[buckets];
    double[] shares = new double[buckets];
    double scale = buckets / weightBelow.applyAsDouble(ranks);
    for (int i = 0; i < buckets; i++) {
      shares[i] =
          scale * (weightBelow.applyAsDouble(starts[i + 1]) - weightBelow.applyAsDouble(starts[i]));
    }
    pairBuckets(shares);
  }

  /** Returns a sampler in which rank r, counted from 0, has the weight (r + 1)^-exponent. */
  static RankSampler zipfian(long ranks, double exponent) {
    double[] sums = new double[SUMMED_TERMS + 1];
    for (int r = 1; r <= SUMMED_TERMS; r++) {
      sums[r] = sums[r - 1] + Math.pow(r, -exponent);
    }
    LongToDoubleFunction integral = r -> Math.pow(r + 0.5, 1 - exponent) / (1 - exponent);
    double tailOffset = sums[SUMMED_TERMS] - integral.applyAsDouble(SUMMED_TERMS);
    return new RankSampler(
        ranks, r -> r <= SUMMED_TERMS ? sums[(int) r] : tailOffset + integral.applyAsDouble(r));
  }

  long next(SplittableRandom random) {
    long bits = random.nextLong();
    int drawn = (int) ((bits >>> 32) * alias.length >>> 32);
    int bucket = (bits & 0xffffffffL) < keepBelow[drawn] ? drawn : alias[drawn];
    return starts[bucket] + Hashing.below(random.nextLong(), starts[bucket + 1] - starts[bucket]);
  }

  /** Tops up each bucket whose share is below the mean of 1 from one that is above it. */
  private void pairBuckets(double[] shares) {
    Deque<Integer> light = new ArrayDeque<>();
    Deque<Integer> heavy = new ArrayDeque<>();
    for (int i = 0; i < shares.length; i++) {
      alias[i] = i;
      (shares[i] < 1 ? light : heavy).push(i);
    }
    while (!light.isEmpty() && !heavy.isEmpty()) {
      int taker = light.pop();
      int giver = heavy.pop();
      keepBelow[taker] = (long) (shares[taker] * (1L << 32));
      alias[taker] = giver;
      shares[giver] -= 1 - shares[taker];
      (shares[giver] < 1 ? light : heavy).push(giver);
    }
  }
}
