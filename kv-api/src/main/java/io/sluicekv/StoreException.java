package io.sluicekv;

import org.jspecify.annotations.Nullable;

/** The root of all that Sluice throws. Safe to share between threads once thrown. */
public class StoreException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public StoreException(String message) {
    super(message);
  }

  /** Makes one with a message and the failure behind it. */
  public StoreException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
