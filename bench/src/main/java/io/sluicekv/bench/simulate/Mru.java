package io.sluicekv.bench.simulate;

/** Evicts the most recently used page. */
final class Mru extends RecencyCache {
  Mru(CacheSize size, Tally tally) {
    super(size, tally);
  }

  @Override
  void makeRoom() {
    writeIfDirty(pages.removeLastLong());
  }
}
