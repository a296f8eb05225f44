package io.sluicekv;

import org.jspecify.annotations.Nullable;

/**
 * A device has no room. Reads go on, and writes resume when there is room. Safe to share between
 * threads once thrown.
 */
public final class DiskFullException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public DiskFullException(String message) {
    super(message);
  }

  /** Makes one with a message and the failure behind it. */
  public DiskFullException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
