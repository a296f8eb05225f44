package io.sluicekv;

import java.util.List;

/**
 * What was saved from a damaged store, and what cannot be vouched for. Not for users to implement:
 * it may gain methods.
 *
 * <p>Immutable and thread-safe.
 */
public interface SalvageReport {
  /** Returns the number of keys in the new store. */
  long keysSalvaged();

  /** Returns how many of those may have been overwritten or deleted by a write that is lost. */
  long keysInDoubt();

  /** Returns the number of keys that are known to have existed but whose value is unreadable. */
  long keysLost();

  /**
   * Returns each piece of damage and what it may have cost, one line of printable text each; the
   * first thousand if there are more.
   */
  List<String> problems();

  /** Returns whether no problem was met, so that the new store holds just what the old one did. */
  default boolean isComplete() {
    return problems().isEmpty();
  }
}
