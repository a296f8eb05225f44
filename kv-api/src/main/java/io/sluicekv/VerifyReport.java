package io.sluicekv;

import java.util.List;

/**
 * What {@link Store#verify} found. Not for users to implement: it may gain methods.
 *
 * <p>Immutable and thread-safe.
 */
public interface VerifyReport {
  /** Returns the number of keys checked against the value log. */
  long keysChecked();

  /** Returns the bytes of the value log that were checked. */
  long bytesChecked();

  /** Returns the faults, each with its file and offset; the first thousand if there are more. */
  List<String> problems();

  /** Returns whether nothing is wrong. */
  default boolean isSound() {
    return problems().isEmpty();
  }
}
