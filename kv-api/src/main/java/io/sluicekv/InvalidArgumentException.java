package io.sluicekv;

import org.jspecify.annotations.Nullable;

/**
 * A null, a bad option, an unsuitable folder or an input past the {@link Limits}; nothing changed.
 * Safe to share between threads once thrown.
 */
public final class InvalidArgumentException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public InvalidArgumentException(String message) {
    super(message);
  }

  /** Makes one with a message and the failure behind it. */
  public InvalidArgumentException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
