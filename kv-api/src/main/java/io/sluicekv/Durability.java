package io.sluicekv;

/** What an acknowledged write survives. Immutable and thread-safe. */
public enum Durability {
  /**
   * A killed process. After a power cut the store holds a prefix of the write order that includes
   * everything before the last {@link Store#sync} or {@link Store#close}.
   */
  BUFFERED,
  /** A power cut. Concurrent writers share one flush. */
  SYNC
}
