package io.sluicekv.tier.io;

import io.sluicekv.StoreException;
import java.nio.file.Path;

/** A sync failed. The kernel may have dropped the data, so a later success proves nothing. */
public final class SyncFailedException extends StoreException {
  private static final long serialVersionUID = 1L;

  public SyncFailedException(Path path, Throwable cause) {
    super("cannot sync " + path + ": " + cause.getMessage(), cause);
  }
}
