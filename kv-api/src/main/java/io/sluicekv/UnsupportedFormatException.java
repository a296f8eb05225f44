package io.sluicekv;

/**
 * A file is in a format that this release does not read; nothing changed. Safe to share between
 * threads once thrown.
 */
public final class UnsupportedFormatException extends StoreException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message that names the cause. */
  public UnsupportedFormatException(String message) {
    super(message);
  }
}
