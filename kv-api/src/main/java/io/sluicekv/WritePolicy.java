package io.sluicekv;

/** What a write leaves in the fast tier. Immutable and thread-safe. */
public enum WritePolicy {
  /** Writes gather in the dirty log and reach flash when it fills or the store is idle. */
  WRITE_BACK,
  /** As write-back, and the blocks that destaging writes also enter the block cache. */
  WRITE_THROUGH,
  /** The dirty log stays at its least size, so writes pass on early and reads get the space. */
  WRITE_AROUND
}
