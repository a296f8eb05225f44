package io.sluicekv;

/**
 * The store, cursor, snapshot or transaction is closed, or the keyspace was dropped. Safe to share
 * between threads once thrown.
 */
public final class StoreClosedException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public StoreClosedException(String message) {
    super(message);
  }
}
