package io.sluicekv.core.crash;

import io.sluicekv.Backend;
import io.sluicekv.FastTierOptions;
import io.sluicekv.Medium;
import io.sluicekv.StoreOptions;
import io.sluicekv.core.testing.SteppedStore;
import io.sluicekv.tier.sim.SimulatedDisk;
import java.nio.file.Path;
import java.util.List;

/** Where a store under test keeps its dirty data. */
enum Layout {
  NO_TIER(null, false, 0),
  BLOCK_TIER(Medium.BLOCK_DEVICE, false, 0),
  PERSISTENT_MEMORY(Medium.PERSISTENT_MEMORY, false, 0),
  VOLATILE_TIER(Medium.VOLATILE_MEMORY, false, 0),
  EPHEMERAL_TIER(Medium.BLOCK_DEVICE, true, 0),
  PERSISTENT_MEMORY_AND_BACKUP(Medium.PERSISTENT_MEMORY, false, 1),
  VOLATILE_TIER_AND_TWO_BACKUPS(Medium.VOLATILE_MEMORY, false, 2);

  static final Path STORE = Path.of("/data/stores/orders");
  static final Path FAST_DEVICE = Path.of("/fast");
  static final Path OTHER_DEVICE = Path.of("/other");
  static final List<Path> BACKUPS = List.of(OTHER_DEVICE.resolve("backup"), Path.of("/backup"));

  private final Medium medium;
  private final boolean ephemeral;
  private final int backups;

  Layout(Medium medium, boolean ephemeral, int backups) {
    this.medium = medium;
    this.ephemeral = ephemeral;
    this.backups = backups;
  }

  SimulatedDisk newDisk(long seed) {
    return emptyFastDevice(new SimulatedDisk(seed).mount(OTHER_DEVICE, Medium.BLOCK_DEVICE));
  }

  SimulatedDisk emptyFastDevice(SimulatedDisk disk) {
    return disk.mount(FAST_DEVICE, medium == null ? Medium.BLOCK_DEVICE : medium);
  }

  /** Returns the crashes through which the promises must hold, the plain kill first. */
  List<Crash> crashes() {
    List<Crash> all = List.of(Crash.values());
    return all.subList(0, backups > 0 ? 5 : ephemeral ? 4 : 3);
  }

  StoreOptions.Builder options() {
    StoreOptions.Builder options =
        SteppedStore.tiny().segmentSize(32 << 10).backupLogs(BACKUPS.subList(0, backups));
    if (medium != null) {
      options.fastTier(
          FastTierOptions.at(FAST_DEVICE.resolve("tier"))
              .withSize(1 << 20)
              .withBackend(Backend.MAPPED)
              .withEphemeral(ephemeral));
    }
    return options;
  }
}
