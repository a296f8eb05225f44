package io.sluicekv.bench.simulate;

/** Evicts the least recently used page, and writes a page only then. */
final class PureLru extends RecencyCache {
  PureLru(CacheSize size, Tally tally) {
    super(size, tally);
  }

  @Override
  void makeRoom() {
    writeIfDirty(pages.removeFirstLong());
  }
}
