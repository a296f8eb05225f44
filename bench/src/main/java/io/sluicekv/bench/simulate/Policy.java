package io.sluicekv.bench.simulate;

/** A cache of pages. It tells its {@link Tally} of every disk access that it makes. */
interface Policy {
  /** Where a page was when it was referred to. */
  enum Found {
    DRAM,
    NONVOLATILE,
    NOWHERE
  }

  Found read(long page);

  Found write(long page);

  /** Called before each request with its time. */
  default void advanceTo(double seconds) {}
}
