package io.sluicekv;

/** How reads that hit the block cache are routed. Immutable and thread-safe. */
public enum SchedulerMode {
  /** Non-hierarchical caching: some hits go to flash when that serves the target better. */
  NHC,
  /** Every hit goes to the block cache, and every miss enters it. */
  CLASSIC
}
