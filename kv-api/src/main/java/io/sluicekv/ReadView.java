package io.sluicekv;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The reads that a {@link Keyspace}, a {@link Snapshot} and a {@link Transaction} have in common.
 * Keys are ordered as unsigned bytes. No array is ever shared between the store and its caller.
 *
 * <p>Thread safety is that of the implementing type.
 */
public interface ReadView {
  /** Returns the value of {@code key}, or null when it is absent. An empty value is a value. */
  byte @Nullable [] get(byte[] key);

  /**
   * Copies the value of {@code key} to the position of {@code target} and advances it, allocating
   * nothing for the value. If the value is longer than the room left, the buffer stays unchanged.
   *
   * @return the length of the value, whether or not it fitted, or -1 when the key is absent
   */
  int get(byte[] key, ByteBuffer target);

  /** Returns the values of {@code keys} as of one moment, in their order, with null for absent. */
  List<byte @Nullable []> multiGet(List<byte[]> keys);

  /** Opens a cursor over {@code range} in ascending order, as of the moment of the call. */
  Cursor scan(KeyRange range);

  /** Opens a cursor over {@code range} in descending order, as of the moment of the call. */
  Cursor scanReverse(KeyRange range);
}
