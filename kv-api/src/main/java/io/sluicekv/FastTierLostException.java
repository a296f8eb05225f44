package io.sluicekv;

import org.jspecify.annotations.Nullable;

/**
 * The fast tier of a store that was not closed is gone, and writes may have gone with it. See
 * {@link StoreOptions.Builder#acceptFastTierLoss}. Safe to share between threads once thrown.
 */
public final class FastTierLostException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public FastTierLostException(String message) {
    super(message);
  }

  /** Makes one with a message and the failure behind it. */
  public FastTierLostException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
