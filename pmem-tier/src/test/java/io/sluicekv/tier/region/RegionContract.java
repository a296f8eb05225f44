package io.sluicekv.tier.region;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.Backend;
import io.sluicekv.CorruptionException;
import io.sluicekv.InvalidArgumentException;
import io.sluicekv.StoreClosedException;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.LocalDisk;
import io.sluicekv.tier.io.Memory;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every backend promises. */
abstract class RegionContract {
  static final Disk DISK = LocalDisk.INSTANCE;
  static final UUID STORE = new UUID(1, 2);
  static final long SIZE_BYTES = 8 << 20;
  static final int EXTENT_BYTES = 64 << 10;

  @TempDir Path folder;

  abstract Backend backend();

  @BeforeEach
  void needsItsLibrary() {
    Pmdk.assumeAvailableFor(backend());
  }

  Region create() {
    return Regions.create(DISK, folder, backend(), STORE, SIZE_BYTES, EXTENT_BYTES);
  }

  static byte[] contents(Memory memory) {
    byte[] bytes = new byte[memory.size()];
    memory.get(0, bytes, 0, bytes.length);
    return bytes;
  }

  static byte[] noise(int seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  static void fill(Memory memory, int seed) {
    memory.put(0, noise(seed, memory.size()), 0, memory.size());
    memory.force(0, memory.size());
  }

  static void flip(Path file, long offset) throws IOException {
    try (RandomAccessFile bytes = new RandomAccessFile(file.toFile(), "rw")) {
      bytes.seek(offset);
      int old = bytes.read();
      bytes.seek(offset);
      bytes.write(~old);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyExtentAndTheHeaderSurviveReopening(boolean readOnly) throws IOException {
    int count = Regions.extentCountFor(backend(), SIZE_BYTES, EXTENT_BYTES);
    try (Region region = create()) {
      fill(region.header(), -1);
      for (int extent = count - 1; extent >= 0; extent--) {
        assertThat(contents(region.extent(extent))).isEqualTo(new byte[EXTENT_BYTES]);
        fill(region.extent(extent), extent);
      }
      assertThat(Files.size(region.file())).isLessThanOrEqualTo(SIZE_BYTES);
    }
    try (Region region = Regions.open(DISK, folder, readOnly)) {
      assertThat(region.backend()).isEqualTo(backend());
      assertThat(region.storeId()).isEqualTo(STORE);
      assertThat(region.extentCount()).isEqualTo(count).isEqualTo(region.allocatedExtents());
      assertThat(contents(region.header())).isEqualTo(noise(-1, Region.HEADER_BYTES));
      for (int extent = 0; extent < count; extent++) {
        assertThat(contents(region.extent(extent))).isEqualTo(noise(extent, EXTENT_BYTES));
      }
    }
  }

  @Test
  void openingReadOnlyChangesNoByte() throws IOException {
    Path file;
    try (Region region = create()) {
      file = region.file();
    }
    byte[] before = Files.readAllBytes(file);
    Regions.open(DISK, folder, true).close();
    assertThat(Arrays.mismatch(Files.readAllBytes(file), before)).isEqualTo(-1);
  }

  @Test
  void anAccessCannotLeaveItsExtent() {
    try (Region region = create()) {
      assertThatThrownBy(() -> region.extent(0).put(EXTENT_BYTES - 1, new byte[2], 0, 2))
          .isInstanceOf(IndexOutOfBoundsException.class);
    }
  }

  @Test
  void creatingReplacesARegionOfEitherBackend() {
    try (Region old = Regions.create(DISK, folder, Backend.MAPPED, STORE, 1 << 20, 16 << 10)) {
      fill(old.header(), 1);
    }
    for (int round = 0; round < 3; round++) {
      try (Region region = create()) {
        assertThat(contents(region.header())).containsOnly(0);
        fill(region.header(), 1);
      }
    }
    assertThat(DISK.list(folder)).allMatch(Regions::isRegionFile);
    Regions.delete(DISK, folder);
    assertThat(DISK.list(folder)).isEmpty();
    assertThat(Regions.open(DISK, folder, false)).isNull();
  }

  @Test
  void tooSmallASizeIsRefusedWithOneThatWorks() {
    long neededMib = backend() == Backend.LLPL ? 9 : 5;
    assertThatThrownBy(() -> Regions.create(DISK, folder, backend(), STORE, 2 << 20, 1 << 20))
        .isInstanceOf(InvalidArgumentException.class)
        .hasMessageContaining("needs " + neededMib + "MiB");
    assertThat(DISK.list(folder)).isEmpty();
    try (Region region = Regions.create(DISK, folder, backend(), STORE, neededMib << 20, 1 << 20)) {
      assertThat(region.extentCount()).isEqualTo(4);
    }
  }

  @Test
  void aTruncatedFileIsReported() {
    Path file;
    try (Region region = create()) {
      fill(region.extent(2), 1);
      file = region.file();
    }
    for (long size : new long[] {8192 + 2 * EXTENT_BYTES, 5000, 20, 0}) {
      try (DiskFile cut = DISK.open(file, Disk.Access.WRITE)) {
        cut.truncate(size);
      }
      assertThatThrownBy(() -> Regions.open(DISK, folder, false))
          .isInstanceOf(CorruptionException.class)
          .hasMessageContaining(file + " is damaged at offset");
    }
  }

  @Test
  void aDamagedFileHeaderIsReported() throws IOException {
    create().close();
    for (String name : DISK.list(folder)) {
      flip(folder.resolve(name), 20);
      assertThatThrownBy(() -> Regions.open(DISK, folder, false))
          .isInstanceOf(CorruptionException.class)
          .hasMessageContaining(name + " is damaged at offset 0");
      flip(folder.resolve(name), 20);
    }
  }

  @Test
  void aClosedRegionHandsOutNoMemory() {
    Region region = create();
    region.extent(0);
    region.close();
    region.close();
    assertThatThrownBy(() -> region.extent(0)).isInstanceOf(StoreClosedException.class);
    assertThatThrownBy(region::header).isInstanceOf(StoreClosedException.class);
  }
}
