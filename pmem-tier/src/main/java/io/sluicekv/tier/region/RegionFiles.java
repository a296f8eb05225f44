package io.sluicekv.tier.region;

import io.sluicekv.CorruptionException;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.FileHeader;
import java.nio.ByteBuffer;
import java.nio.file.Path;

/** File work that both backends do. */
final class RegionFiles {
  static final String TEMPORARY = "region.tmp";

  private RegionFiles() {}

  /** Gives a file these contents, atomically and durably. */
  static void publish(Disk disk, Path folder, String name, byte[] contents) {
    Path temporary = folder.resolve(TEMPORARY);
    disk.delete(temporary);
    try (DiskFile file = disk.open(temporary, Disk.Access.WRITE)) {
      for (int at = 0; at < contents.length; at += DiskFile.BLOCK_BYTES) {
        int length = Math.min(DiskFile.BLOCK_BYTES, contents.length - at);
        file.write(at, ByteBuffer.wrap(contents, at, length));
      }
      file.sync();
    }
    disk.rename(temporary, folder.resolve(name));
    disk.syncFolder(folder);
  }

  /** Reads a header whose two numbers are the size and the count of the extents. */
  static FileHeader readShape(DiskFile file, String magic) {
    FileHeader shape = FileHeader.read(file, magic);
    long count = shape.second();
    if (!Regions.isExtentSize(shape.first()) || count < 1 || count > Integer.MAX_VALUE) {
      throw damaged(file.path(), 0, "no region has this shape");
    }
    return shape;
  }

  static void requireSize(DiskFile file, long sizeBytes) {
    if (file.size() < sizeBytes) {
      throw damaged(file.path(), file.size(), "it is cut short of " + sizeBytes + " bytes");
    }
  }

  static CorruptionException damaged(Path file, long offset, String how) {
    return new CorruptionException(file + " is damaged at offset " + offset + ": " + how);
  }
}
