package io.sluicekv.core.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.Backend;
import io.sluicekv.CorruptionException;
import io.sluicekv.tier.region.Region;
import io.sluicekv.tier.region.Regions;
import io.sluicekv.tier.sim.DiskContents;
import io.sluicekv.tier.sim.SimulatedDisk;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * What a mapped region promises across power cuts. In a whole store these syncs matter only after
 * two unlucky cuts in a row, or a cut and then damage, which random cuts would take long to find.
 */
final class RegionPromises {
  private static final Path FOLDER = Path.of("/");
  private static final int EXTENT_BYTES = 16 << 10;
  private static final int CUTS = 200;
  private static final byte[] OLD = {1};

  private RegionPromises() {}

  static void check(String ignoredSite) {
    SimulatedDisk disk = new SimulatedDisk(1);
    disk.ignoreSyncsFrom(ignoredSite);
    List<SimulatedDisk> duringCreation = new ArrayList<>();
    disk.onStep(step -> duringCreation.add(disk.afterKill()));
    try (Region region =
        Regions.create(disk, FOLDER, Backend.MAPPED, new UUID(1, 1), 1 << 20, EXTENT_BYTES)) {
      disk.onStep(step -> {});
      duringCreation.forEach(image -> openAndClose(image.afterWorstPowerCut()));

      region.extent(0).put(0, OLD, 0, 1);
      checkAfterACutThatLeavesLitter(disk);

      region.extent(0).force(0, 1);
      SimulatedDisk truncated = disk.afterWorstPowerCut();
      byte[] whole = DiskContents.read(truncated, region.file());
      DiskContents.write(truncated, region.file(), Arrays.copyOf(whole, whole.length - 1));
      assertThatThrownBy(() -> openAndClose(truncated)).isInstanceOf(CorruptionException.class);

      region.shrinkTo(0);
      checkNewSpaceStaysEmpty(disk, region);
    }
  }

  // The litter is an extent's contents, in a file that does not count the extent.
  private static void checkAfterACutThatLeavesLitter(SimulatedDisk disk) {
    for (int cut = 0; cut < CUTS; cut++) {
      SimulatedDisk image = disk.afterPowerCut();
      byte[] found = DiskContents.read(image, FOLDER.resolve("region.map"));
      try (Region region = Regions.open(image, FOLDER, false)) {
        if (region.allocatedExtents() == 0
            && found.length > EXTENT_BYTES
            && found[found.length - EXTENT_BYTES] == OLD[0]) {
          checkNewSpaceStaysEmpty(image, region);
          return;
        }
      }
    }
    throw new AssertionError("no cut left litter");
  }

  private static void checkNewSpaceStaysEmpty(SimulatedDisk disk, Region region) {
    region.extent(0);
    for (int cut = 0; cut < CUTS; cut++) {
      try (Region after = Regions.open(disk.afterPowerCut(), FOLDER, false)) {
        byte[] first = new byte[1];
        after.extent(0).get(0, first, 0, 1);
        assertThat(first).isNotEqualTo(OLD);
      }
    }
  }

  private static void openAndClose(SimulatedDisk disk) {
    Optional.ofNullable(Regions.open(disk, FOLDER, true)).ifPresent(Region::close);
  }
}
