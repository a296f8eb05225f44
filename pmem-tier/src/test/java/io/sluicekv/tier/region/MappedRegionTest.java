package io.sluicekv.tier.region;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.Backend;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.sim.SimulatedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class MappedRegionTest extends RegionContract {
  @Override
  Backend backend() {
    return Backend.MAPPED;
  }

  @Test
  void autoMeansMappedOffDaxAndCreatesNothing() {
    assertThat(Regions.resolve(DISK, folder.resolve("a/b"), Backend.AUTO)).isEqualTo(backend());
    assertThat(DISK.list(folder)).isEmpty();
  }

  @Test
  void theFileGrowsWithUseAndShrunkSpaceComesBackAsZeros() throws IOException {
    try (Region region = create()) {
      assertThat(Files.size(region.file())).isEqualTo(MappedRegion.EXTENTS_OFFSET);
      fill(region.extent(2), 1);
      assertThat(region.allocatedExtents()).isEqualTo(3);
      region.shrinkTo(1);
      assertThat(Files.size(region.file())).isEqualTo(MappedRegion.EXTENTS_OFFSET + EXTENT_BYTES);
      assertThat(contents(region.extent(2))).containsOnly(0);
    }
  }

  @Test
  void whatAnInterruptedGrowthLeftIsIgnored() {
    create().close();
    try (DiskFile file = DISK.open(folder.resolve(MappedRegion.FILE), Disk.Access.WRITE)) {
      file.write(file.size(), ByteBuffer.wrap(noise(1, EXTENT_BYTES + 100)));
    }
    try (Region region = Regions.open(DISK, folder, false)) {
      assertThat(region.allocatedExtents()).isZero();
      assertThat(contents(region.extent(0))).containsOnly(0);
    }
  }

  @Test
  void aTornExtentCountLosesNoExtent() throws IOException {
    try (Region region = create()) {
      fill(region.extent(1), 7);
    }
    flip(folder.resolve(MappedRegion.FILE), 512);
    try (Region region = Regions.open(DISK, folder, false)) {
      assertThat(contents(region.extent(1))).isEqualTo(noise(7, EXTENT_BYTES));
    }
  }

  @Test
  void aPowerCutAtAnyStepKeepsWhatWasForcedAndZerosElsewhere() {
    Path root = Path.of("/tier");
    SimulatedDisk disk = new SimulatedDisk(1);
    disk.createFolders(root);
    AtomicInteger forced = new AtomicInteger();
    List<Map.Entry<SimulatedDisk, Integer>> cuts = new ArrayList<>();
    disk.onStep(step -> cuts.add(Map.entry(disk.afterPowerCut(), forced.get())));
    try (Region region = Regions.create(disk, root, backend(), STORE, 1 << 20, 16 << 10)) {
      for (int extent = 0; extent < 3; extent++) {
        fill(region.extent(extent), extent);
        forced.incrementAndGet();
      }
      forced.set(1);
      region.shrinkTo(1);
    }
    assertThat(cuts).hasSizeGreaterThan(20);
    for (Map.Entry<SimulatedDisk, Integer> cut : cuts) {
      try (Region region = Regions.open(cut.getKey(), root, false)) {
        for (int extent = 0; extent < cut.getValue(); extent++) {
          assertThat(contents(region.extent(extent))).isEqualTo(noise(extent, 16 << 10));
        }
        if (region != null) {
          assertThat(contents(region.extent(region.allocatedExtents()))).containsOnly(0);
        }
      }
    }
  }
}
