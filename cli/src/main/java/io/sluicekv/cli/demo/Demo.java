package io.sluicekv.cli.demo;

import io.sluicekv.Backend;
import io.sluicekv.Store;
import io.sluicekv.StoreStats;
import io.sluicekv.Tier;
import io.sluicekv.VerifyReport;
import io.sluicekv.cli.Words;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The steps of the demo. Every value that it reads is checked against what was written. */
public final class Demo {
  private static final int OPERATIONS_PER_KEY = 2;
  private static final int READS_PER_WRITE = 50;
  private static final int READS_PER_REREAD = 10;
  private static final int SCAN_LENGTH = 50;
  private static final int KEYS_PER_SCAN = 1000;

  /** Keeps the demo short on a slow disk. */
  private static final Duration LONGEST_STEP = Duration.ofSeconds(12);

  private final Setup setup;
  private final Orders orders;
  private final PrintWriter out;
  private final SplittableRandom random = new SplittableRandom(1);

  private Demo(Setup setup, PrintWriter out) {
    this.setup = setup;
    this.orders = new Orders(setup.keys());
    this.out = out;
  }

  /** Runs the demo in temporary folders under the given ones, and removes them. */
  public static void run(Path storeParent, @Nullable Path tierParent, int keys, PrintWriter out)
      throws IOException, InterruptedException {
    try (Scratch store = new Scratch(storeParent);
        Scratch tier =
            new Scratch(
                tierParent == null ? Setup.defaultTierParent(storeParent, keys) : tierParent)) {
      new Demo(Setup.choose(store.folder(), tier.folder(), keys), out).run();
    }
    out.println("All checks passed. The demo's folders are removed.");
  }

  private void run() throws IOException, InterruptedException {
    try (Store store = setup.open()) {
      describe(store.stats());
      load(store);
      read(store);
      scan(store);
      showTiers(store.stats());
    }
    int acknowledged = DoomedWriter.runAndKill(setup, orders.count() / 4);
    say("Kill", "kill -9 of a second process, after %,d acknowledged writes", acknowledged);
    long start = System.nanoTime();
    try (Store store = setup.open()) {
      say("Recover", "a plain open, in %.2f s", secondsSince(start));
      DoomedWriter.account(acknowledged, store, orders);
      check(store);
    }
    out.println();
  }

  private void describe(StoreStats stats) {
    say("Store", "%s, %s", setup.folder(), setup.directIo() ? "direct I/O" : "page cache");
    say("Fast tier", "%s, %s", setup.tier(), Words.size(setup.tierBytes()));
    say("", "%s", Words.placement(stats));
    if (stats.backend() != Backend.LLPL) {
      say("", "LLPL would need PMDK: the packages libpmemobj1 and libpmempool1");
    }
    say("Memory", "%s", Words.size(setup.memoryBytes()));
    out.println();
  }

  private void load(Store store) {
    long start = System.nanoTime();
    for (int order = 0; order < orders.count(); order++) {
      orders.update(store, order);
    }
    say("Load", "%,d values of 1 KiB in %.2f s", orders.count(), secondsSince(start));
  }

  private void read(Store store) {
    long start = System.nanoTime();
    int gets = 0;
    int updates = 0;
    int lastUpdated = 0;
    while (gets + updates < OPERATIONS_PER_KEY * orders.count() && hasTime(start)) {
      if (random.nextInt(READS_PER_WRITE) == 0) {
        lastUpdated = random.nextInt(orders.count());
        orders.update(store, lastUpdated);
        updates++;
      } else {
        orders.checkGet(
            store, random.nextInt(READS_PER_REREAD) == 0 ? lastUpdated : popularOrder());
        gets++;
      }
    }
    say("Read", "%,d skewed gets among %,d updates in %.2f s", gets, updates, secondsSince(start));
  }

  private void scan(Store store) {
    long start = System.nanoTime();
    int scans = 0;
    for (; scans < orders.count() / KEYS_PER_SCAN && hasTime(start); scans++) {
      int first = random.nextInt(orders.count() - SCAN_LENGTH);
      orders.checkScan(store, first, first + SCAN_LENGTH);
    }
    say("Scan", "%,d ranges of %d keys in %.2f s", scans, SCAN_LENGTH, secondsSince(start));
  }

  private void showTiers(StoreStats stats) {
    out.format("%n  %-12s %12s %7s%n", "Tier", "Reads served", "Share");
    for (Tier tier : Tier.values()) {
      long hits = stats.tier(tier).hits();
      double percent = 100.0 * hits / stats.reads();
      out.format(Locale.ROOT, "  %-12s %,12d %6.1f%%%n", Words.tier(tier), hits, percent);
    }
    if (stats.tier(Tier.DRAM_CACHE).hits() == 0) {
      out.println("  The DRAM cache admits only values whose read was slow, and none was.");
    }
    out.println();
  }

  private void check(Store store) {
    orders.checkScan(store, 0, orders.count());
    say("Check", "all %,d values are the last ones acknowledged", orders.count());
    VerifyReport report = store.verify();
    if (!report.isSound()) {
      throw new IllegalStateException("the check failed: " + report.problems().get(0));
    }
    say("Verify", "every checksum in %s holds", Words.size(report.bytesChecked()));
  }

  /**
   * Returns an order, the newer the likelier: each tenfold step in age is as likely as the last.
   */
  private int popularOrder() {
    return orders.count() - (int) Math.pow(orders.count(), random.nextDouble());
  }

  private void say(String step, String format, Object... facts) {
    out.println(String.format("%-10s ", step) + String.format(Locale.ROOT, format, facts));
  }

  private static boolean hasTime(long startNanos) {
    return System.nanoTime() - startNanos < LONGEST_STEP.toNanos();
  }

  private static double secondsSince(long startNanos) {
    return (System.nanoTime() - startNanos) / 1e9;
  }
}
