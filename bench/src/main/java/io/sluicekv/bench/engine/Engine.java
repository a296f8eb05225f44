package io.sluicekv.bench.engine;

import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An open store under measurement. Every engine hands out its own copy of each key and value, and
 * keeps no array that it is given. Thread-safe, except that nothing may race {@link #close}.
 */
public interface Engine extends AutoCloseable {
  /** Returns the value of {@code key}, or null when it is absent. */
  byte @Nullable [] get(byte[] key);

  /** Sets the value of {@code key}, as one write with the configured durability. */
  void put(byte[] key, byte[] value);

  /** Removes {@code key}, if it is there. */
  void delete(byte[] key);

  /** Visits up to {@code limit} entries from {@code start} on, in order, and returns how many. */
  int scan(byte[] start, int limit, BiConsumer<byte[], byte[]> visitor);

  /** Returns once every write so far would survive a power cut. */
  void sync();

  /** Returns the bytes that the store takes in its folder. */
  long diskBytes();

  @Override
  void close();
}
