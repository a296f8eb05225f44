package io.sluicekv.bench.engine;

import io.sluicekv.StoreOptions;

/**
 * What all engines of a comparison are opened with.
 *
 * @param options Sluice's options; the peers take memory budget, durability, compression and direct
 *     I/O from here too, so that the two sides cannot differ by accident
 * @param peerExtraCacheBytes cache that RocksDB and BlobDB get on top of the budget
 * @param peerMappedReads whether RocksDB and BlobDB map their table files
 */
public record EngineSettings(
    StoreOptions options, long peerExtraCacheBytes, boolean peerMappedReads) {
  /** Returns the settings that give every engine just what {@code options} give Sluice. */
  public static EngineSettings of(StoreOptions options) {
    return new EngineSettings(options, 0, false);
  }
}
