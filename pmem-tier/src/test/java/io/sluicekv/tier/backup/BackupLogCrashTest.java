package io.sluicekv.tier.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.Medium;
import io.sluicekv.StoreException;
import io.sluicekv.tier.sim.SimulatedDisk;
import java.nio.file.Path;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Crashes and fails seeded histories of a backup log at every step. */
class BackupLogCrashTest {
  private static final Path FOLDER = Path.of("/device/backup");
  private static final LogIdentity IDENTITY = new LogIdentity(new UUID(1, 2), 3, 4);

  @ParameterizedTest
  @EnumSource(names = {"BLOCK_DEVICE", "PERSISTENT_MEMORY"})
  void aKillKeepsEveryAppendAndAPowerCutEverySync(Medium medium) {
    for (int seed = 0; seed < 2; seed++) {
      new History(seed, medium).runCrashingAtEveryStep();
    }
  }

  @Test
  void aFailureAtAnyStepIsReportedAndBreaksNoPromise() {
    History counted = new History(1, Medium.BLOCK_DEVICE);
    counted.run();
    for (long step = 1; step < counted.disk.stepCount(); step += 3) {
      History history = new History(1, Medium.BLOCK_DEVICE);
      history.disk.failAt(step);
      assertThatThrownBy(history::run).isInstanceOf(StoreException.class);
      history.checkCrashes();
      history.disk.assertClean();
    }
  }

  @Test
  void everySyncIsNeeded() {
    History counted = new History(1, Medium.BLOCK_DEVICE);
    counted.run();
    assertThat(counted.disk.syncSites()).hasSizeGreaterThan(5);
    for (String site : counted.disk.syncSites()) {
      if (!site.startsWith("History")) {
        assertThatThrownBy(() -> runWithout(site), site).isInstanceOf(AssertionError.class);
      }
    }
  }

  private static void runWithout(String site) {
    for (int seed = 0; seed < 2; seed++) {
      History history = new History(seed, Medium.BLOCK_DEVICE);
      history.disk.ignoreSyncsFrom(site);
      history.runCrashingAtEveryStep();
    }
  }

  private static final class History {
    final SimulatedDisk disk;
    private final Random random;
    private final Primary primary;
    private boolean promising;
    private long appended;
    private long synced;
    private long released;

    History(long seed, Medium medium) {
      disk = new SimulatedDisk(seed).mount(FOLDER.getParent(), medium);
      random = new Random(seed);
      primary = new Primary(seed);
      for (int i = 0; i < seed % 2 * 12; i++) {
        primary.add(1, 1000);
      }
    }

    void runCrashingAtEveryStep() {
      disk.onStep(step -> checkCrashes());
      run();
    }

    void run() {
      appended = primary.lastSequence();
      synced = appended;
      try (BackupFolder folder = BackupFolder.open(disk, FOLDER);
          BackupLog log = folder.create(IDENTITY, new BackupLog.Sizes(8192, 8192), appended)) {
        log.backfill(primary, 0, appended);
        promising = true;
        for (int i = 0; i < 250; i++) {
          act(log);
        }
        log.sync();
      }
    }

    private void act(BackupLog log) {
      int choice = random.nextInt(100);
      if (choice < 70) {
        // Mostly one size, so that old frames in reused space line up with new ones.
        int size = choice < 50 ? 488 : random.nextInt(choice < 67 ? 900 : 9000);
        primary.append(log, 1 + random.nextInt(2), size);
        appended = primary.lastSequence();
      } else if (choice < 85) {
        log.drainIfDue();
      } else if (choice < 93) {
        log.sync();
        synced = appended;
      } else if (choice < 99) {
        released = primary.frameEndNear(Math.max(released, appended - random.nextInt(30)));
        log.release(released);
        log.compact(primary);
      } else {
        log.trim();
      }
    }

    void checkCrashes() {
      if (promising) {
        check(disk.afterKill(), appended);
        check(disk.afterPowerCut(), synced);
        check(disk.afterWorstPowerCut(), synced);
      }
    }

    private void check(SimulatedDisk image, long promised) {
      try (BackupFolder folder = BackupFolder.openToRead(image, FOLDER)) {
        BackupReplay replay = primary.checkReplay(folder, IDENTITY, released);
        assertThat(replay.lastSequence()).isGreaterThanOrEqualTo(promised);
        assertThat(replay.damage()).isEmpty();
      }
    }
  }
}
