package io.sluicekv.bench.trace;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Generates a {@link SyntheticModel}, the same every time: 8 KiB requests, in bursts, to addresses
 * that are new or come from an LRU stack of earlier ones. Reads and writes have a stack each.
 */
final class SyntheticTrace implements Trace {
  static final long PAPER_REQUESTS = 200_000;

  private static final int REQUEST_PAGES = 2;
  private static final int BLOCKS_PER_MEBIBYTE = 128;
  private static final int DISK_BLOCKS = 32 * 1024 * BLOCKS_PER_MEBIBYTE;
  private static final double BACKGROUND_REQUESTS_PER_SECOND = 1000;
  private static final double BURST_SPEEDUP = 10;
  private static final int MEAN_REQUESTS_BETWEEN_BURSTS = 1024;

  private final SyntheticModel model;
  private final SplittableRandom random;
  private final int[] readHistory;
  private final int[] writeHistory;
  private long remaining;
  private double seconds;
  private boolean inBurst = true;
  private long leftInPhase;

  SyntheticTrace(SyntheticModel model, long requests) {
    this.model = model;
    this.remaining = requests;
    this.random = new SplittableRandom(model.ordinal());
    int blocks = model.workingSetMebibytes * BLOCKS_PER_MEBIBYTE;
    this.readHistory = random.ints(Math.round(blocks * model.readShare), 0, DISK_BLOCKS).toArray();
    this.writeHistory = random.ints(blocks - readHistory.length, 0, DISK_BLOCKS).toArray();
  }

  @Override
  public @Nullable Request next() {
    if (remaining-- <= 0) {
      return null;
    }
    advanceClock();
    boolean write = random.nextDouble() >= model.readShare;
    long block = pick(write ? writeHistory : readHistory);
    return new Request(seconds, write, block * REQUEST_PAGES, REQUEST_PAGES);
  }

  @Override
  public String format() {
    return "synthetic";
  }

  @Override
  public void close() {}

  private void advanceClock() {
    while (leftInPhase == 0) {
      inBurst = !inBurst;
      int mean = inBurst ? model.meanBurstRequests : MEAN_REQUESTS_BETWEEN_BURSTS;
      leftInPhase = Math.round(random.nextExponential() * mean);
    }
    leftInPhase--;
    seconds +=
        random.nextExponential() / (BACKGROUND_REQUESTS_PER_SECOND * (inBurst ? BURST_SPEEDUP : 1));
  }

  private int pick(int[] history) {
    boolean reuse = random.nextDouble() < model.reuseShare;
    int depth = reuse ? model.depth(random, history.length) : history.length - 1;
    int block = reuse ? history[depth] : random.nextInt(DISK_BLOCKS);
    System.arraycopy(history, 0, history, 1, depth);
    history[0] = block;
    return block;
  }
}
