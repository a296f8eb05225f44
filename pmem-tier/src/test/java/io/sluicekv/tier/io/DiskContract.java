package io.sluicekv.tier.io;

import static io.sluicekv.tier.sim.DiskContents.read;
import static io.sluicekv.tier.sim.DiskContents.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sluicekv.CorruptionException;
import io.sluicekv.StoreException;
import io.sluicekv.StoreLockedException;
import io.sluicekv.tier.io.Disk.Access;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What every {@link Disk} does, so that tests on the simulated one speak for the real one. */
public abstract class DiskContract {
  protected abstract Disk disk();

  /** Returns an empty folder. */
  protected abstract Path folder();

  protected boolean hasDirectIo() {
    return true;
  }

  @Test
  void readsBackALargeWriteAndZerosInTheHoleBeforeIt() {
    byte[] bytes = random(300_000);
    try (DiskFile file = disk().open(path("a"), Access.WRITE)) {
      ByteBuffer source = ByteBuffer.wrap(bytes);
      file.write(5000, source);
      assertThat(source.hasRemaining()).isFalse();
    }

    assertThat(read(disk(), path("a"))).hasSize(305_000).startsWith(new byte[5000]).endsWith(bytes);
  }

  @Test
  void aReadStopsAtTheEndOfTheFile() {
    write(disk(), path("a"), random(10));
    try (DiskFile file = disk().open(path("a"), Access.READ)) {
      ByteBuffer target = ByteBuffer.allocate(100);
      file.read(4, target);
      file.read(50, target);
      assertThat(target.position()).isEqualTo(6);
    }
  }

  @Test
  void truncatingOnlyShrinksAndCutBytesNeverComeBack() {
    write(disk(), path("a"), new byte[] {1, 2, 3, 4});
    try (DiskFile file = disk().open(path("a"), Access.WRITE)) {
      file.truncate(100);
      assertThat(file.size()).isEqualTo(4);
      file.truncate(1);
      file.write(3, ByteBuffer.wrap(new byte[] {9}));
    }

    assertThat(read(disk(), path("a"))).containsExactly(1, 0, 0, 9);
  }

  @Test
  void failuresNameTheFile() {
    assertThatThrownBy(() -> disk().open(path("gone"), Access.READ))
        .isInstanceOf(StoreException.class)
        .hasMessageContaining(path("gone") + ": no such file");
    assertThatThrownBy(() -> disk().open(path("gone/a"), Access.WRITE))
        .hasMessageContaining(path("gone/a") + ": no such file");
    assertThatThrownBy(() -> disk().list(path("gone"))).hasMessageContaining("gone");
    assertThatThrownBy(() -> disk().rename(path("gone"), path("b"))).hasMessageContaining("gone");
  }

  @Test
  void aClosedFileThrowsAndClosesAgainQuietly() {
    DiskFile file = disk().open(path("a"), Access.WRITE);
    file.close();
    file.close();

    assertThatThrownBy(() -> file.read(0, ByteBuffer.allocate(1)))
        .isInstanceOf(StoreException.class);
    assertThatThrownBy(file::sync).isInstanceOf(StoreException.class);
  }

  @Test
  void foldersAreCreatedListedAndDeleted() {
    disk().createFolders(path("x/y"));
    disk().createFolder(path("x"));
    write(disk(), path("x/b"), random(1));

    assertThat(disk().list(path("x"))).containsExactly("b", "y");
    assertThat(disk().isFolder(path("x/b"))).isFalse();
    assertThatThrownBy(() -> disk().createFolder(path("x/b"))).isInstanceOf(StoreException.class);
    assertThatThrownBy(() -> disk().delete(path("x"))).isInstanceOf(StoreException.class);
    disk().deleteTree(path("x"));
    disk().delete(path("x"));
    assertThat(disk().exists(path("x"))).isFalse();
  }

  @Test
  void aRenameReplacesItsTargetWhichStaysReadableWhileOpen() {
    write(disk(), path("a"), new byte[1]);
    write(disk(), path("b"), new byte[2]);
    try (DiskFile replaced = disk().open(path("b"), Access.READ)) {
      disk().rename(path("a"), path("b"));
      assertThat(replaced.size()).isEqualTo(2);
    }

    assertThat(disk().list(folder())).containsExactly("b");
    assertThat(read(disk(), path("b"))).hasSize(1);
  }

  @Test
  void aLinkSharesContentsAndOutlivesTheFirstName() {
    write(disk(), path("a"), new byte[] {1});
    assertThat(disk().link(path("a"), path("b"))).isTrue();
    assertThat(disk().link(path("a"), path("b"))).isFalse();
    write(disk(), path("a"), new byte[] {2});
    disk().delete(path("a"));

    assertThat(read(disk(), path("b"))).containsExactly(2);
  }

  @Test
  void aMappingOutlivesItsHandleAndAgreesWithTheFile() {
    write(disk(), path("a"), new byte[8192]);
    DiskFile file = disk().open(path("a"), Access.WRITE);
    try (Memory memory = file.map(4096, 4096)) {
      assertThatThrownBy(() -> file.map(4096, 4097)).isInstanceOf(CorruptionException.class);
      file.write(4096, ByteBuffer.wrap(new byte[] {7}));
      file.close();
      byte[] seen = new byte[1];
      memory.get(0, seen, 0, 1);
      memory.put(4095, seen, 0, 1);
      memory.force(4095, 1);
      assertThatThrownBy(() -> memory.put(4096, seen, 0, 1))
          .isInstanceOf(IndexOutOfBoundsException.class);
    }

    assertThat(read(disk(), path("a"))).endsWith(0, 7);
  }

  @Test
  void directIoMovesAlignedBlocksAndRefusesOthers() {
    assumeTrue(hasDirectIo());
    byte[] bytes = random(8192);
    try (NativeBuffer blocks = NativeBuffer.allocate(8192);
        DiskFile file = disk().open(path("a"), Access.WRITE_DIRECT)) {
      ByteBuffer buffer = blocks.buffer();
      file.write(0, buffer.put(bytes).flip());
      file.truncate(5000);
      file.read(4096, buffer.clear());

      assertThat(buffer.flip()).isEqualTo(ByteBuffer.wrap(bytes, 4096, 904));
      assertThatThrownBy(() -> file.read(1, buffer.clear())).isInstanceOf(StoreException.class);
    }
  }

  @Test
  void anInterruptedThreadDoesItsIoAndStaysInterrupted() {
    Thread.currentThread().interrupt();
    try (Disk.Lock lock = disk().lock(path("lock"), false)) {
      write(disk(), path("a"), new byte[] {5});
      try (DiskFile file = disk().open(path("a"), Access.WRITE);
          Memory memory = file.map(0, 1)) {
        memory.force(0, 1);
      }
      assertThat(read(disk(), path("a"))).containsExactly(5);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void anExclusiveLockExcludesAllAndASharedOneOnlyExclusiveOnes() {
    Path file = path("lock");
    try (Disk.Lock held = disk().lock(file, false)) {
      assertThatThrownBy(() -> disk().lock(file, false)).isInstanceOf(StoreLockedException.class);
      assertThatThrownBy(() -> disk().lock(file, true)).isInstanceOf(StoreLockedException.class);
    }
    try (Disk.Lock held = disk().lock(file, true)) {
      Disk.Lock second = disk().lock(file, true);
      second.close();
      second.close();
      assertThatThrownBy(() -> disk().lock(file, false)).isInstanceOf(StoreLockedException.class);
    }
    disk().lock(file, false).close();
  }

  private Path path(String name) {
    return folder().resolve(name);
  }

  private static byte[] random(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }
}
