package io.sluicekv;

/** What a folder is really stored on. Immutable and thread-safe. */
public enum Medium {
  /** Persistent memory (DAX): flushing the CPU's caches makes a write durable. */
  PERSISTENT_MEMORY,
  /** A block device behind the page cache: a write is durable once its file is synced. */
  BLOCK_DEVICE,
  /** Memory that a power cut empties, such as tmpfs. */
  VOLATILE_MEMORY
}
