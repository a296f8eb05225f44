package io.sluicekv.tier.nhc;

/** Where a read of clean data can go. */
public enum Device {
  /** The block cache. */
  FAST,
  /** The value log. */
  CAPACITY
}
