package io.sluicekv.bench.trace;

import java.io.Closeable;
import org.jspecify.annotations.Nullable;

/** Requests in order, read once. */
public interface Trace extends Closeable {
  /**
   * Returns the next request, or null at the end.
   *
   * @throws IllegalArgumentException if the trace is bad; it names the file, the line and the cause
   */
  @Nullable Request next();

  /** Returns the name of the trace's format. */
  String format();

  /** Returns how many devices the requests so far went to. */
  default int devices() {
    return 1;
  }
}
