package io.sluicekv.bench.support;

/** Checks of command-line options. The {@code sluice} command shows a failed one as one line. */
public final class Usage {
  private Usage() {}

  /** Throws an {@link IllegalArgumentException} with {@code complaint} unless {@code met}. */
  public static void require(boolean met, String complaint) {
    if (!met) {
      throw new IllegalArgumentException(complaint);
    }
  }
}
