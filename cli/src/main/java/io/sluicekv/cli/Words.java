package io.sluicekv.cli;

import io.sluicekv.Backend;
import io.sluicekv.StoreStats;
import io.sluicekv.Tier;
import java.util.Locale;

/** Numbers and the store's terms, as people read them. */
public final class Words {
  private Words() {}

  /** Returns, say, "1 key" or "1,200 keys". */
  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** Returns, say, "17 B" or "1.5 MiB". */
  public static String size(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
    double scaled = bytes / (double) (1L << (10 * power));
    return String.format(Locale.ROOT, "%.1f %ciB", scaled, "KMGTPE".charAt(power - 1));
  }

  /** Returns the name that the manual gives a tier. */
  public static String tier(Tier tier) {
    return switch (tier) {
      case DIRTY_LOG -> "dirty log";
      case DRAM_CACHE -> "DRAM cache";
      case BLOCK_CACHE -> "block cache";
      case FLASH -> "flash";
    };
  }

  /** Returns the backend and medium that hold the dirty log, and whether that is persistent. */
  public static String placement(StoreStats stats) {
    String medium =
        switch (stats.medium()) {
          case PERSISTENT_MEMORY -> "persistent memory (DAX)";
          case BLOCK_DEVICE -> "a block device";
          case VOLATILE_MEMORY -> "volatile memory";
        };
    return (stats.backend() == Backend.LLPL ? "an LLPL heap on " : "a mapped file on ")
        + medium
        + (stats.dirtyLogPersistent() ? ", persistent" : ", not persistent across a power cut");
  }
}
