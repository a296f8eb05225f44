package io.sluicekv.bench.trace;

/** Says why a line is not a request; the reader adds where the line is. */
final class BadLineException extends Exception {
  private static final long serialVersionUID = 1;

  BadLineException(String cause) {
    super(cause);
  }
}
