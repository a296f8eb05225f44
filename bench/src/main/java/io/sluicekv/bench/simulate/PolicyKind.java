package io.sluicekv.bench.simulate;

import java.util.Locale;

/** The policies by name, in the order that they are reported. */
enum PolicyKind {
  SLUICE,
  HIBACHI,
  HYBRID_LRU,
  HYBRID_ARC,
  PURE_LRU,
  DRAM_FLUSH,
  THRESHOLD,
  DYNAMIC,
  DYNAMIC_B,
  MRU,
  MIN,
  HYBRID_MIN;

  String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  boolean looksAhead() {
    return this == MIN || this == HYBRID_MIN;
  }

  boolean hasThreshold() {
    return this == HIBACHI || this == THRESHOLD || this == DYNAMIC || this == DYNAMIC_B;
  }

  /** Returns the media that the policy's paper gives it: some know only one. */
  CacheSize media(CacheSize asked) {
    return switch (this) {
      case SLUICE, HIBACHI, HYBRID_LRU, HYBRID_ARC, HYBRID_MIN -> asked;
      case DRAM_FLUSH -> asked.allDram();
      case PURE_LRU, THRESHOLD, DYNAMIC, DYNAMIC_B, MRU, MIN -> asked.allNonvolatile();
    };
  }
}
