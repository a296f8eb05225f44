package io.sluicekv.tier.io;

import io.sluicekv.Medium;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class LocalDiskTest extends DiskContract {
  @TempDir Path folder;

  @Override
  protected Disk disk() {
    return LocalDisk.INSTANCE;
  }

  @Override
  protected Path folder() {
    return folder;
  }

  @Override
  protected boolean hasDirectIo() {
    return disk().medium(folder) == Medium.BLOCK_DEVICE;
  }
}
