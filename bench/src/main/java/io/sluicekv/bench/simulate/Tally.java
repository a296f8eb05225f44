package io.sluicekv.bench.simulate;

import io.sluicekv.bench.simulate.Policy.Found;

/**
 * What one policy did. Consecutive pages that go the same way during one request count as one I/O,
 * as they would after the block layer had merged them.
 */
final class Tally {
  private final long[] reads = new long[Found.values().length];
  private final long[] writes = new long[Found.values().length];
  private final long[] writeIosByLog2Pages = new long[Integer.SIZE];
  private long diskReads;
  private long diskWrites;
  private long readIos;
  private long writeIos;
  private long longestWritePages;
  private long referencesWithDiskAccess;
  private long nextReadPage = -1;
  private long nextWritePage = -1;
  private long openWritePages;

  /** Passes one reference to a policy that reports to this tally. */
  void refer(Policy policy, long page, boolean write) {
    long accessesBefore = diskAccesses();
    if (write) {
      writes[policy.write(page).ordinal()]++;
    } else {
      reads[policy.read(page).ordinal()]++;
    }
    referencesWithDiskAccess += diskAccesses() > accessesBefore ? 1 : 0;
  }

  void readFromDisk(long page) {
    diskReads++;
    readIos += page == nextReadPage ? 0 : 1;
    nextReadPage = page + 1;
  }

  /** Counts a read from a log, where a page need not be next to its neighbours. */
  void readFromLog() {
    diskReads++;
    readIos++;
  }

  void writeToDisk(long firstPage, int pages) {
    if (firstPage != nextWritePage) {
      closeWrite();
    }
    diskWrites += pages;
    openWritePages += pages;
    nextWritePage = firstPage + pages;
  }

  /** Counts one sequential write of any pages to a log. */
  void appendToLog(int pages) {
    closeWrite();
    diskWrites += pages;
    openWritePages = pages;
    closeWrite();
  }

  void endRequest() {
    nextReadPage = -1;
    closeWrite();
  }

  long reads(Found where) {
    return reads[where.ordinal()];
  }

  long writes(Found where) {
    return writes[where.ordinal()];
  }

  long reads() {
    return reads(Found.DRAM) + reads(Found.NONVOLATILE) + reads(Found.NOWHERE);
  }

  long writes() {
    return writes(Found.DRAM) + writes(Found.NONVOLATILE) + writes(Found.NOWHERE);
  }

  long diskReads() {
    return diskReads;
  }

  long diskWrites() {
    return diskWrites;
  }

  long diskAccesses() {
    return diskReads + diskWrites;
  }

  long referencesWithDiskAccess() {
    return referencesWithDiskAccess;
  }

  long readIos() {
    return readIos;
  }

  long writeIos() {
    return writeIos;
  }

  /** Returns the number of writes of at least 2^n pages and fewer than twice as many. */
  long writeIos(int n) {
    return writeIosByLog2Pages[n];
  }

  long longestWritePages() {
    return longestWritePages;
  }

  private void closeWrite() {
    if (openWritePages > 0) {
      writeIos++;
      writeIosByLog2Pages[Long.SIZE - 1 - Long.numberOfLeadingZeros(openWritePages)]++;
      longestWritePages = Math.max(longestWritePages, openWritePages);
    }
    openWritePages = 0;
    nextWritePage = -1;
  }
}
