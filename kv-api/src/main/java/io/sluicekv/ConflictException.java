package io.sluicekv;

/**
 * A transaction lost a race with another write. Nothing was applied; try it again. Safe to share
 * between threads once thrown.
 */
public final class ConflictException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public ConflictException(String message) {
    super(message);
  }
}
