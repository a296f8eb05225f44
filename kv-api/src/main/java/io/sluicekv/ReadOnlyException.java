package io.sluicekv;

import org.jspecify.annotations.Nullable;

/**
 * The store takes no writes: it was opened read-only, or a sync failed. Safe to share between
 * threads once thrown.
 */
public final class ReadOnlyException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public ReadOnlyException(String message) {
    super(message);
  }

  /** Makes one with a message and the failure behind it. */
  public ReadOnlyException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
