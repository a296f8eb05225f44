package io.sluicekv;

import org.jspecify.annotations.Nullable;

/**
 * Stored data is damaged. The message names the file and, where known, the offset. Safe to share
 * between threads once thrown.
 */
public final class CorruptionException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public CorruptionException(String message) {
    super(message);
  }

  /** Makes one with a message and the failure behind it. */
  public CorruptionException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
