package io.sluicekv.tier.sim;

import static io.sluicekv.tier.sim.DiskContents.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.DiskFullException;
import io.sluicekv.Medium;
import io.sluicekv.StoreException;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.Disk.Access;
import io.sluicekv.tier.io.DiskContract;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.Memory;
import io.sluicekv.tier.io.SyncFailedException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SimulatedDiskTest extends DiskContract {
  private static final Path FOLDER = Path.of("/data");
  private static final Path FILE = FOLDER.resolve("file");

  private final SimulatedDisk disk = new SimulatedDisk(1).mount(FOLDER, Medium.BLOCK_DEVICE);

  @Override
  protected Disk disk() {
    return disk;
  }

  @Override
  protected Path folder() {
    return FOLDER;
  }

  @Test
  void aPowerCutKeepsOrDropsEachUnsyncedSectorOnItsOwn() {
    DiskContents.write(disk, FILE, filled(8192, 1));
    overwrite(0, filled(1024, 2));
    overwrite(4096, filled(512, 2));

    assertThat(outcomes(image -> units(image, 512, 0, 1, 2, 8)))
        .containsExactlyInAnyOrder("1111", "1112", "1211", "1212", "2111", "2112", "2211", "2212");
  }

  @Test
  void aPowerCutMayLeaveAStateThatWasOverwrittenSince() {
    DiskContents.write(disk, FILE, filled(512, 0));
    IntStream.range(0, 20).forEach(i -> overwrite(0, filled(512, 1)));
    Set<String> seen = outcomes(image -> units(image, 512, 0));
    for (int i = 0; i < 20; i++) {
      overwrite(0, filled(512, 2));
      overwrite(0, filled(512, 1));
    }
    overwrite(0, filled(512, 3));

    assertThat(seen).containsExactlyInAnyOrder("0", "1");
    assertThat(outcomes(image -> units(image, 512, 0))).hasSize(3).contains("0", "3");
  }

  @Test
  void persistentMemoryKeepsOnlyTheForcedCacheLinesForSure() {
    disk.mount(FOLDER, Medium.PERSISTENT_MEMORY);
    putAndForceOneByte();

    assertThat(outcomes(image -> units(image, 64, 0, 1, 2)))
        .containsExactlyInAnyOrder("020", "022", "220", "222");
  }

  @Test
  void aBlockDeviceForcesWholeBlocks() {
    putAndForceOneByte();

    assertThat(outcomes(image -> units(image, 64, 0, 1, 2, 64)))
        .containsExactlyInAnyOrder("2220", "2222");
  }

  @Test
  void anUnsyncedAppendMayLoseItsSizeOrItsData() {
    DiskContents.write(disk, FILE, filled(512, 1));
    overwrite(512, filled(1024, 2));

    assertThat(outcomes(image -> units(image, 512, 0, 1, 2)))
        .contains("1", "10", "12", "100", "102", "122")
        .allMatch(outcome -> outcome.startsWith("1"));
  }

  @Test
  void anUnsyncedTruncationHappensOrDoesNot() {
    DiskContents.write(disk, FILE, filled(8192, 1));
    try (DiskFile file = disk.open(FILE, Access.WRITE)) {
      file.truncate(512);
    }

    assertThat(outcomes(image -> units(image, 512, 0, 1, 15)))
        .containsExactlyInAnyOrder("1", "111");
  }

  @Test
  void unsyncedFolderEntriesAreReorderedButARenameStaysWhole() {
    DiskContents.write(disk, FOLDER.resolve("a"), new byte[1]);
    disk.rename(FOLDER.resolve("a"), FOLDER.resolve("b"));
    disk.createFolder(FOLDER.resolve("c"));

    assertThat(outcomes(image -> String.join("", image.list(FOLDER))))
        .containsExactlyInAnyOrder("a", "b", "ac", "bc");
    disk.syncFolder(FOLDER);
    assertThat(outcomes(image -> String.join("", image.list(FOLDER)))).containsExactly("bc");
  }

  @Test
  void aVolatileMountSurvivesAKillButNotAPowerCut() {
    disk.mount(FOLDER, Medium.VOLATILE_MEMORY);
    DiskContents.write(disk, FILE, filled(1, 1));

    assertThat(read(disk.afterKill(), FILE)).containsExactly(1);
    assertThat(disk.afterPowerCut().list(FOLDER)).isEmpty();
  }

  @Test
  void aKillDropsLocksAndLeavesUnsyncedDataUnsynced() {
    DiskContents.write(disk, FILE, filled(1, 1));
    overwrite(0, filled(1, 2));
    disk.lock(FOLDER.resolve("lock"), false);
    SimulatedDisk image = disk.afterKill();
    overwrite(0, filled(1, 3));

    image.lock(FOLDER.resolve("lock"), false).close();
    assertThat(read(image, FILE)).containsExactly(2);
    assertThat(read(image.afterWorstPowerCut(), FILE)).containsExactly(1);
  }

  @Test
  void capturesTheStateAtOneStep() {
    DiskContents.write(disk, FILE, filled(1, 0));
    disk.captureAt(disk.stepCount() + 3);
    IntStream.rangeClosed(1, 5).forEach(i -> overwrite(0, filled(1, i)));

    assertThat(read(disk.captured().orElseThrow(), FILE)).containsExactly(2);
  }

  @Test
  void dataOfAFailedSyncStaysReadableButNoRetryWritesIt() {
    DiskContents.write(disk, FILE, filled(1, 1));
    overwrite(0, filled(1, 2));
    disk.failAt(disk.stepCount() + 1);
    try (DiskFile file = disk.open(FILE, Access.WRITE)) {
      assertThatThrownBy(file::sync).isInstanceOf(SyncFailedException.class);
      file.sync();
    }

    assertThat(read(disk, FILE)).containsExactly(2);
    assertThat(outcomes(image -> units(image, 1, 0))).containsExactly("1");
  }

  @Test
  void aFullDeviceTakesWhatFitsAndFreesSpaceAtTheLastClose() {
    disk.limitCapacity(FOLDER, 8192);
    try (DiskFile file = disk.open(FILE, Access.WRITE)) {
      assertThatThrownBy(() -> file.write(0, ByteBuffer.allocate(9000)))
          .isInstanceOf(DiskFullException.class);
      assertThat(file.size()).isEqualTo(8192);
      disk.delete(FILE);
      assertThat(disk.usableBytes(FOLDER)).isZero();
    }
    assertThat(disk.usableBytes(FOLDER)).isEqualTo(8192);
  }

  @Test
  void ignoresTheSyncsOfOneCallSite() {
    DiskContents.write(disk, FILE, filled(1, 1));
    List<String> sites = disk.syncSites().stream().filter(s -> s.startsWith("DiskCon")).toList();
    // The sites sync the folder's parent, the file and the folder.
    disk.ignoreSyncsFrom(sites.get(1));
    DiskContents.write(disk, FILE, filled(1, 2));

    assertThat(sites).hasSize(3);
    assertThat(read(disk.afterWorstPowerCut(), FILE)).containsExactly(1);
  }

  @Test
  void reportsLeaksAndUseAfterClose() {
    DiskContents.write(disk, FILE, filled(8, 1));
    Memory memory;
    try (DiskFile file = disk.open(FILE, Access.READ)) {
      memory = file.map(0, 8);
    }
    assertThatThrownBy(disk::assertClean).hasMessageContaining("mapping of " + FILE);
    memory.close();
    disk.assertClean();

    assertThatThrownBy(() -> memory.get(0, new byte[1], 0, 1)).isInstanceOf(StoreException.class);
    assertThatThrownBy(disk::assertClean).hasMessageContaining("after it was closed");
  }

  @Test
  void theSameSeedGivesTheSamePowerCut() {
    Function<Integer, byte[]> cut =
        seed -> {
          SimulatedDisk own = new SimulatedDisk(seed);
          DiskContents.write(own, FILE, new byte[1 << 16]);
          own.open(FILE, Access.WRITE).write(0, ByteBuffer.wrap(filled(1 << 16, 1)));
          return read(own.afterPowerCut(), FILE);
        };

    IntStream.range(0, 20).forEach(seed -> assertThat(cut.apply(seed)).isEqualTo(cut.apply(seed)));
  }

  private void putAndForceOneByte() {
    DiskContents.write(disk, FILE, new byte[8192]);
    try (DiskFile file = disk.open(FILE, Access.WRITE);
        Memory memory = file.map(0, 8192)) {
      memory.put(0, filled(8192, 2), 0, 8192);
      memory.force(70, 1);
    }
  }

  private void overwrite(long position, byte[] bytes) {
    try (DiskFile file = disk.open(FILE, Access.WRITE)) {
      file.write(position, ByteBuffer.wrap(bytes));
    }
  }

  private Set<String> outcomes(Function<SimulatedDisk, String> describe) {
    return Stream.generate(disk::afterPowerCut)
        .limit(3000)
        .map(describe)
        .collect(Collectors.toSet());
  }

  // One digit for each chosen unit that the file reaches; a unit torn within itself shows as "?".
  private static String units(SimulatedDisk image, int unitBytes, int... indexes) {
    byte[] bytes = read(image, FILE);
    return IntStream.of(indexes)
        .map(index -> index * unitBytes)
        .filter(at -> at < bytes.length)
        .mapToObj(at -> bytes[at] == bytes[at + unitBytes - 1] ? "" + bytes[at] : "?")
        .collect(Collectors.joining());
  }

  private static byte[] filled(int length, int value) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) value);
    return bytes;
  }
}
