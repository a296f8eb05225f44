package io.sluicekv.tier.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.DiskFullException;
import io.sluicekv.InvalidArgumentException;
import io.sluicekv.Medium;
import io.sluicekv.StoreException;
import io.sluicekv.StoreLockedException;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.LocalDisk;
import io.sluicekv.tier.sim.DiskContents;
import io.sluicekv.tier.sim.SimulatedDisk;
import io.sluicekv.tier.sim.Step;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupLogTest {
  private static final Path FOLDER = Path.of("/backup");
  private static final LogIdentity IDENTITY = new LogIdentity(new UUID(1, 2), 3, 4);
  private static final BackupLog.Sizes SIZES = new BackupLog.Sizes(8192, 16384);

  private final SimulatedDisk disk = new SimulatedDisk(1).mount(FOLDER, Medium.BLOCK_DEVICE);
  private final Primary primary = new Primary(1);
  private final BackupFolder folder = BackupFolder.open(disk, FOLDER);
  private final BackupLog log = folder.create(IDENTITY, SIZES, 0);

  @AfterEach
  void nothingLeaks() {
    log.close();
    folder.close();
    disk.assertClean();
  }

  @Test
  void framesOfEverySizeComeBackFromARealDisk(@TempDir Path real) {
    try (BackupFolder own = BackupFolder.open(LocalDisk.INSTANCE, real);
        BackupLog written = own.create(IDENTITY, SIZES, 0)) {
      for (int size : new int[] {0, 1, 4071, 4072, 4073, 8192, 8 << 20, 7, 16384, 9}) {
        primary.append(written, 3, size);
      }
      written.sync();
      assertThatThrownBy(() -> written.append(31, 1, new byte[(8 << 20) + 1], 0, (8 << 20) + 1))
          .isInstanceOf(InvalidArgumentException.class);

      assertEndsUndamaged(primary.checkReplay(own, IDENTITY, 0), 30);
      assertEndsUndamaged(primary.checkReplay(own, IDENTITY, 21), 30);
    }
  }

  @Test
  void appendsOnlyCopyToMemoryAndSegmentsGetLargeWritesAndNoReads() {
    List<Step.Kind> kinds = new ArrayList<>();
    disk.onStep(step -> kinds.add(step.kind()));
    for (int i = 0; i < 60; i++) {
      primary.append(log, 1, 100);
    }
    assertThat(kinds).containsOnly(Step.Kind.PUT);

    kinds.clear();
    disk.countReads();
    log.drainIfDue();
    assertThat(kinds).containsExactly(Step.Kind.CREATE, Step.Kind.WRITE, Step.Kind.WRITE);
  }

  @Test
  void releasedSegmentsAreReusedAndThenTrimmed() {
    for (int round = 0; round < 50; round++) {
      log.release(primary.lastSequence());
      primary.appendMany(log, 100, 488);
    }
    assertThat(segments()).hasSizeBetween(3, 5);
    assertEndsUndamaged(replay(disk.afterKill(), 4900), 5000);

    log.release(5000);
    log.trim();
    assertThat(segments()).isEmpty();
  }

  @Test
  void aGapIsCrossedOnlyOnceItIsReleased() {
    primary.appendMany(log, 5, 100);
    primary.add(1, 100);
    primary.appendMany(log, 5, 100);

    assertThat(replay(disk.afterKill(), 0).lastSequence()).isEqualTo(5);
    assertEndsUndamaged(replay(disk.afterKill(), 6), 11);
  }

  @Test
  void compactionFreesASegmentWithoutReadingIt() {
    primary.appendMany(log, 60, 488);
    Path oldest = segments().get(0);
    log.release(10);
    log.compact(primary);
    log.trim();
    assertThat(segments()).contains(oldest);

    log.release(30);
    DiskContents.write(disk, oldest, new byte[0]);
    log.compact(primary);
    log.trim();
    assertThat(segments()).doesNotContain(oldest);
    assertEndsUndamaged(replay(disk.afterKill(), 30), 60);
  }

  @Test
  void aLaterLogNeverReplaysTheFramesOfAnEarlierOne() {
    primary.appendMany(log, 60, 488);
    LogIdentity later = new LogIdentity(IDENTITY.storeId(), IDENTITY.session(), 5);
    folder.create(later, SIZES, 0).close();
    DiskContents.write(disk, later.segment(FOLDER, 1), DiskContents.read(disk, segments().get(0)));

    assertEndsUndamaged(primary.checkReplay(folder, later, 0), 0);
  }

  @Test
  void aFlippedBitInSyncedDataIsDamageWithItsPlaceButInAnUnsyncedTailIsNot() {
    primary.appendMany(log, 60, 488);
    Path segment = segments().get(0);
    DiskContents.flipBit(disk, segment, 48 + 3 * 512 + 100);
    assertEndsUndamaged(replay(disk.afterKill(), 0), 3);

    log.sync();
    assertThat(replay(disk.afterKill(), 0).damage().orElseThrow())
        .contains(segment + " at offset " + (48 + 3 * 512), "writes 4 to 60");
  }

  @Test
  void noFlipTruncationOrDeletionLosesSyncedFramesInSilence() {
    primary.appendMany(log, 81, 300);
    log.sync();
    int harmful = 0;
    for (Path file : DiskContents.files(disk, FOLDER)) {
      byte[] bytes = DiskContents.read(disk, file);
      for (int at = 0; at < bytes.length; at += at < 100 ? 7 : 331) {
        SimulatedDisk flipped = disk.afterKill();
        DiskContents.flipBit(flipped, file, at);
        SimulatedDisk cut = disk.afterKill();
        DiskContents.write(cut, file, Arrays.copyOf(bytes, at));
        harmful += lossesAreReported(flipped) + lossesAreReported(cut);
      }
      SimulatedDisk without = disk.afterKill();
      without.delete(file);
      harmful += lossesAreReported(without);
    }
    assertThat(harmful).isGreaterThan(100);
  }

  @Test
  void aFullDiskTakesTheLogOutOfServiceAndLosesNothing() {
    disk.limitCapacity(FOLDER, 40_000);
    assertThatThrownBy(() -> primary.appendMany(log, 100, 488))
        .isInstanceOf(DiskFullException.class);

    assertThatThrownBy(log::sync).hasMessageContaining("out of service");
    assertEndsUndamaged(replay(disk.afterKill(), 0), log.lastSequence());
  }

  @Test
  void noticesThatAFileWasDeleted() {
    primary.appendMany(log, 60, 488);
    log.checkPresent();
    Path segment = segments().get(0);
    disk.delete(segment);

    assertThatThrownBy(log::checkPresent).hasMessage(segment + " is gone");
  }

  @Test
  void aClosedLogThrowsInsteadOfTouchingItsMapping() {
    log.close();

    assertThatThrownBy(() -> primary.append(log, 1, 1)).isInstanceOf(StoreException.class);
    assertThatThrownBy(log::sync).isInstanceOf(StoreException.class);
  }

  @Test
  void theFolderIsLockedAndKeepsWhatMayBeSomebodysOnlyCopy() {
    primary.appendMany(log, 10, 100);
    DiskContents.write(disk, FOLDER.resolve("notes.txt"), new byte[1]);

    assertThatThrownBy(() -> BackupFolder.open(disk, FOLDER))
        .isInstanceOf(StoreLockedException.class);
    assertThatThrownBy(() -> folder.checkOwnedBy(new UUID(9, 9), 3, 100))
        .hasMessageContaining("another store");
    assertThatThrownBy(() -> folder.checkOwnedBy(IDENTITY.storeId(), 7, 9))
        .hasMessageContaining("a later state");
    folder.checkOwnedBy(IDENTITY.storeId(), 7, 10);
    folder.deleteLogs(logId -> true);
    assertThat(disk.list(FOLDER)).containsExactly("backup.lock", "notes.txt");
  }

  @Test
  void aSyncFromAnotherThreadCoversAllThatWasAppendedBeforeIt() {
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(() -> primary.appendMany(log, 1500, 200));
    List<SimulatedDisk> images = new ArrayList<>();
    List<Long> promised = new ArrayList<>();
    while (promised.isEmpty() || (!writer.isDone() && promised.size() < 50)) {
      promised.add(log.lastSequence());
      log.sync();
      images.add(disk.afterPowerCut());
    }
    writer.join();

    for (int i = 0; i < images.size(); i++) {
      BackupReplay replay = replay(images.get(i), 0);
      assertThat(replay.lastSequence()).isGreaterThanOrEqualTo(promised.get(i));
      assertThat(replay.damage()).isEmpty();
    }
  }

  private int lossesAreReported(SimulatedDisk damaged) {
    BackupReplay replay = replay(damaged, 0);
    if (replay.lastSequence() == primary.lastSequence()) {
      return 0;
    }
    assertThat(replay.damage().orElseThrow()).contains(FOLDER + "/backup-");
    return 1;
  }

  private BackupReplay replay(Disk image, long afterSequence) {
    try (BackupFolder reopened = BackupFolder.openToRead(image, FOLDER)) {
      return primary.checkReplay(reopened, IDENTITY, afterSequence);
    }
  }

  private List<Path> segments() {
    return DiskContents.files(disk, FOLDER).stream().filter(LogIdentity::isSegment).toList();
  }

  private static void assertEndsUndamaged(BackupReplay replay, long lastSequence) {
    assertThat(replay.lastSequence()).isEqualTo(lastSequence);
    assertThat(replay.damage()).isEmpty();
  }
}
