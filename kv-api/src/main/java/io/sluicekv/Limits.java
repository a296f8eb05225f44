package io.sluicekv;

/** The largest inputs that a store takes. Constants only, so thread-safe. */
public final class Limits {
  /** The longest key: 64 KiB. The empty key is a key. */
  public static final int MAX_KEY_BYTES = 64 << 10;

  /** The longest value: 256 MiB. */
  public static final int MAX_VALUE_BYTES = 256 << 20;

  /** The most bytes of keys and values in one batch or transaction: 512 MiB. */
  public static final int MAX_BATCH_BYTES = 512 << 20;

  /** The most changes in one batch or transaction. */
  public static final int MAX_BATCH_CHANGES = 1_000_000;

  /** The longest name of a keyspace, in bytes of UTF-8. */
  public static final int MAX_KEYSPACE_NAME_BYTES = 1024;

  private Limits() {}
}
