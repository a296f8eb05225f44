package io.sluicekv;

/** How new values are stored; a store reads both kinds. Immutable and thread-safe. */
public enum Compression {
  /** As they are. */
  NONE,
  /** Each value by itself with LZ4, where that makes it smaller. */
  LZ4
}
