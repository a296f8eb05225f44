package io.sluicekv.bench.trace;

/**
 * A read or write of consecutive pages. Page numbers are never negative, and those of different
 * devices are never equal or adjacent.
 *
 * @param seconds when it was issued, on the trace's own clock
 * @param pages how many pages it touches; 0 for a request of no bytes
 */
public record Request(double seconds, boolean write, long firstPage, int pages) {
  public static final int PAGE_BYTES = 4096;
}
