package io.sluicekv.bench.support;

import java.time.Duration;

/** Waits out a store's background work, in a way that is the same for every engine. */
public final class Quiet {
  private static final Duration WINDOW = Duration.ofMillis(200);
  private static final Duration BUSY = WINDOW.dividedBy(8);
  private static final int MOST_WINDOWS = 300;

  private Quiet() {}

  /** Returns once this process has used almost no processor time for a while, or in a minute. */
  public static void await(Duration quietFor) throws InterruptedException {
    Duration quiet = Duration.ZERO;
    for (int i = 0; i < MOST_WINDOWS && quiet.compareTo(quietFor) < 0; i++) {
      Duration before = processorTime();
      Thread.sleep(WINDOW.toMillis());
      boolean busy = processorTime().minus(before).compareTo(BUSY) > 0;
      quiet = busy ? Duration.ZERO : quiet.plus(WINDOW);
    }
  }

  private static Duration processorTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
  }
}
