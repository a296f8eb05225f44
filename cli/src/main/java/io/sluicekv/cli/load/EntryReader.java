package io.sluicekv.cli.load;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The records of a file, one at a time. */
public interface EntryReader {
  /**
   * Returns the next record, or null at the end.
   *
   * @throws io.sluicekv.InvalidArgumentException with the line and the cause, if it is malformed
   */
  @Nullable Entry next() throws IOException;
}
