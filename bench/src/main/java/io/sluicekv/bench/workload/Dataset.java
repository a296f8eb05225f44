package io.sluicekv.bench.workload;

/** The keys and values that a store is loaded with. Thread-safe. */
public interface Dataset {
  /** Returns the number of keys to load. */
  int keys();

  /** Returns what makes and checks its values. */
  Values values();

  /** Returns the operation that, run {@link #keys} times, writes each key once in random order. */
  Operation load();
}
