package io.sluicekv.bench.stress;

import io.sluicekv.Backend;
import io.sluicekv.Durability;
import io.sluicekv.FastTierOptions;
import io.sluicekv.StoreOptions;
import io.sluicekv.bench.support.Names;
import java.nio.file.Path;
import java.util.List;

/** Where a stressed store keeps its dirty data. All are so small that every part churns. */
enum Setup {
  NONE,
  MAPPED,
  LLPL,
  /** A mapped tier with a backup log. The tier is deleted after every other crash. */
  BACKUP;

  static final class Converter extends Names<Setup> {
    Converter() {
      super(Setup.class);
    }
  }

  static Path tierIn(Path folder) {
    return folder.resolve("tier");
  }

  StoreOptions options(Path folder, Durability durability) {
    FastTierOptions tier =
        FastTierOptions.at(tierIn(folder))
            .withBackend(this == LLPL ? Backend.LLPL : Backend.MAPPED)
            .withSize(this == LLPL ? 8 << 20 : 3 << 20);
    return StoreOptions.builder()
        .durability(durability)
        .memoryBudget(16 << 20)
        .dirtyLogSize(1 << 20)
        .segmentSize(256 << 10)
        .fastTier(this == NONE ? null : tier)
        .backupLogs(this == BACKUP ? List.of(folder.resolve("backup")) : List.of())
        .build();
  }
}
