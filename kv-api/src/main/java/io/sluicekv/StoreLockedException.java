package io.sluicekv;

/**
 * Another opener holds the store's folder, fast tier or backup log; nothing changed. Safe to share
 * between threads once thrown.
 */
public final class StoreLockedException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public StoreLockedException(String message) {
    super(message);
  }
}
