package io.sluicekv.kafka;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.DslStoreSuppliers;

/**
 * Compares Sluice's stores with Kafka's RocksDB stores, both with their default settings. The two
 * take turns; a figure is the median of three rounds after one to warm up.
 */
final class KafkaBenchmark {
  private static final int ROUNDS = Integer.getInteger("rounds", 3);
  private static final double SCALE = Double.parseDouble(System.getProperty("scale", "1"));
  private static final String ONLY = System.getProperty("only", "");
  private static final List<DslStoreSuppliers> CONTENDERS =
      List.of(BuiltInDslStoreSuppliers.ROCKS_DB, new SluiceDslStoreSuppliers());

  private interface Trial {
    double recordsPerSecond(DslStoreSuppliers stores, boolean warmUp) throws Exception;
  }

  private final Path folder;

  private KafkaBenchmark(Path folder) {
    this.folder = folder;
  }

  /** Takes the folder to work in. */
  public static void main(String[] args) throws Exception {
    Path folder = Files.createTempDirectory(Path.of(args[0]), "benchmark");
    try {
      new KafkaBenchmark(folder).run();
    } finally {
      Utils.delete(folder.toFile());
    }
  }

  private void run() throws Exception {
    System.out.printf(
        "%-28s %10s %10s %6s  %s%n", "records a second", "RocksDB", "Sluice", "ratio", "by round");
    atStore("aggregation, 1 KiB", 600_000, workloads -> workloads.aggregate(1024));
    atStore("aggregation, 16 B", 300_000, workloads -> workloads.aggregate(16));
    atStore("tumbling windows, 1 KiB", 300_000, workloads -> workloads.tumble(1024));
    atStore("tumbling windows, 16 B", 300_000, workloads -> workloads.tumble(16));
    atStore("join windows, 128 B", 250_000, workloads -> workloads.join(128));
    atStore("session windows, 128 B", 200_000, workloads -> workloads.sessions(128));
    atStore("restore, 1 KiB", 300_000, workloads -> workloads.restoreKeyValues(1024));
    atStore("restore, 16 B", 1_000_000, workloads -> workloads.restoreKeyValues(16));
    atStore("restore windows, 128 B", 600_000, workloads -> workloads.restoreWindows(128));
    String throughBroker = "through the broker, 1 KiB";
    if (isChosen(throughBroker)) {
      try (BrokerWorkload workload =
          new BrokerWorkload(folder.resolve("broker"), (int) (120_000 * SCALE))) {
        compare(throughBroker, (stores, warmUp) -> workload.run(stores, folder.resolve("state")));
      }
    }
    if (isChosen("idle stores")) {
      idleStores();
    }
  }

  /** The time includes opening and closing, so neither store gains by putting work off. */
  private void atStore(String name, int fullRecords, ToLongFunction<StoreWorkloads> workload)
      throws Exception {
    Map<Integer, Long> sums = new HashMap<>();
    compare(
        name,
        (stores, warmUp) -> {
          int records = (int) (fullRecords * SCALE / (warmUp ? 5 : 1));
          long start = System.nanoTime();
          try (MockTask task = new MockTask(folder.resolve("state/0_0"), Map.of())) {
            long sum = workload.applyAsLong(new StoreWorkloads(stores, task, records));
            if (sums.computeIfAbsent(records, first -> sum) != sum) {
              throw new IllegalStateException("the stores disagree on " + name);
            }
          }
          return records * 1e9 / (System.nanoTime() - start);
        });
  }

  private void compare(String name, Trial trial) throws Exception {
    if (!isChosen(name)) {
      return;
    }
    double[][] rates = new double[2][ROUNDS];
    StringBuilder ratios = new StringBuilder();
    for (int round = -1; round < ROUNDS; round++) {
      for (int contender = 0; contender < 2; contender++) {
        System.gc();
        rates[contender][Math.max(round, 0)] =
            trial.recordsPerSecond(CONTENDERS.get(contender), round < 0);
        Utils.delete(folder.resolve("state").toFile());
      }
      if (round >= 0) {
        ratios.append(String.format(" %.2f", rates[1][round] / rates[0][round]));
      }
    }
    double rocksDb = median(rates[0]);
    double sluice = median(rates[1]);
    System.out.printf(
        "%-28s %,10.0f %,10.0f %6.2f %s%n", name, rocksDb, sluice, sluice / rocksDb, ratios);
  }

  /** A store has no native memory or thread of its own, so the heap shows all that it costs. */
  private void idleStores() {
    int stores = 200;
    try (MockTask task = new MockTask(folder.resolve("state/0_0"), Map.of())) {
      task.open(SluiceStores.keyValueStore("first"));
      long before = usedHeap();
      for (int i = 0; i < stores; i++) {
        task.open(SluiceStores.keyValueStore("idle-" + i)).put(MockTask.key("key"), new byte[1024]);
      }
      System.out.printf("idle stores: %,d bytes of heap each%n", (usedHeap() - before) / stores);
    }
  }

  private static boolean isChosen(String name) {
    return name.matches(".*(" + ONLY + ").*");
  }

  private static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }
}
