package io.sluicekv;

import java.time.Instant;
import java.util.Optional;

/**
 * A position in a range of keys. It starts before its first entry, and never sees later writes. An
 * open cursor may hold disk space but never blocks a writer.
 *
 * <p>For one thread at a time; {@link #close} may come from any thread.
 */
public interface Cursor extends AutoCloseable {
  /** Moves to the next entry in the cursor's direction, and returns whether there is one. */
  boolean next();

  /**
   * Moves to just before {@code key}, so that {@link #next} finds the first entry of the range at
   * or past it in the cursor's direction. It may move backwards, and works on an exhausted cursor.
   */
  void seek(byte[] key);

  /** Returns the current key. */
  byte[] key();

  /** Reads the current value. A cursor that never calls this reads no value. */
  byte[] value();

  /** Returns when the current entry expires, if it does. */
  Optional<Instant> expiresAt();

  @Override
  void close();
}
