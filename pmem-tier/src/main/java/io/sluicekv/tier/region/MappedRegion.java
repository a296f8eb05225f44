package io.sluicekv.tier.region;

import io.sluicekv.Backend;
import io.sluicekv.DiskFullException;
import io.sluicekv.Medium;
import io.sluicekv.ReadOnlyException;
import io.sluicekv.tier.io.Checksums;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.FileHeader;
import io.sluicekv.tier.io.LittleEndian;
import io.sluicekv.tier.io.Memory;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * A region in one file that grows as its extents are first used, with one mapping an extent.
 *
 * <p>The file records how many extents it has. That count rises only after their zeros are durable
 * and falls before they are cut off, so a shorter file is damage and whatever lies past it is
 * litter. A count that does not check was torn at one of those two moments, when the size is right.
 */
final class MappedRegion extends AbstractRegion {
  static final String FILE = "region.map";
  static final int EXTENTS_OFFSET = DiskFile.BLOCK_BYTES + HEADER_BYTES;

  private static final String MAGIC = "SLUICERM";
  private static final int COUNT_OFFSET = 512;

  private final boolean readOnly;
  private volatile int allocated; // written under this

  private MappedRegion(DiskFile data, FileHeader shape, Medium medium, boolean readOnly) {
    super(data, shape, medium);
    this.readOnly = readOnly;
  }

  static void create(Disk disk, Path folder, FileHeader shape) {
    byte[] start = Arrays.copyOf(shape.encode(MAGIC), EXTENTS_OFFSET);
    System.arraycopy(encodeCount(0), 0, start, COUNT_OFFSET, Long.BYTES);
    RegionFiles.publish(disk, folder, FILE, start);
  }

  static Region open(Disk disk, Path folder, boolean readOnly) {
    DiskFile data =
        disk.open(folder.resolve(FILE), readOnly ? Disk.Access.READ : Disk.Access.WRITE);
    try {
      FileHeader shape = RegionFiles.readShape(data, MAGIC);
      MappedRegion region = new MappedRegion(data, shape, disk.medium(folder), readOnly);
      region.recoverCount();
      return region;
    } catch (RuntimeException e) {
      data.close();
      throw e;
    }
  }

  @Override
  public int allocatedExtents() {
    return allocated;
  }

  @Override
  public Backend backend() {
    return Backend.MAPPED;
  }

  @Override
  public synchronized void shrinkTo(int extents) {
    if (extents >= allocated) {
      return;
    }
    requireWritable();
    closeExtentsFrom(extents);
    allocated = extents;
    recordCount(extents);
    data.truncate(offsetOf(extents));
    data.sync();
  }

  @Override
  Memory openHeader() {
    return data.map(DiskFile.BLOCK_BYTES, HEADER_BYTES);
  }

  @Override
  Memory openExtent(int index) {
    if (index >= allocated) {
      growTo(index + 1);
    }
    return data.map(offsetOf(index), extentBytes());
  }

  @Override
  void closeBackend() {}

  private void recoverCount() {
    RegionFiles.requireSize(data, EXTENTS_OFFSET);
    byte[] stored = new byte[Long.BYTES];
    data.read(COUNT_OFFSET, ByteBuffer.wrap(stored));
    int count = LittleEndian.getInt(stored, 0);
    if (!Arrays.equals(stored, encodeCount(count)) || count < 0 || count > extentCount()) {
      count = (int) Math.min(extentCount(), (data.size() - EXTENTS_OFFSET) / extentBytes());
    }
    RegionFiles.requireSize(data, offsetOf(count));
    allocated = count;
    if (!readOnly) {
      // A killed process may have left its last count in the page cache alone.
      recordCount(count);
    }
  }

  private void growTo(int extents) {
    requireWritable();
    // The size of a write sets the size of its page-cache folio, and a store into a mapping dirties
    // a whole folio: with larger writes here, forcing one record would write back that much.
    ByteBuffer zeros = ByteBuffer.allocate(DiskFile.BLOCK_BYTES);
    try {
      for (long at = offsetOf(allocated); at < offsetOf(extents); at += zeros.capacity()) {
        data.write(at, zeros.clear());
      }
    } catch (DiskFullException e) {
      data.truncate(offsetOf(allocated));
      throw e;
    }
    data.sync();
    recordCount(extents);
    allocated = extents;
  }

  private void recordCount(int extents) {
    data.write(COUNT_OFFSET, ByteBuffer.wrap(encodeCount(extents)));
    data.sync();
  }

  private void requireWritable() {
    if (readOnly) {
      throw new ReadOnlyException(file() + " is open read-only");
    }
  }

  private long offsetOf(int extent) {
    return EXTENTS_OFFSET + (long) extent * extentBytes();
  }

  private static byte[] encodeCount(int extents) {
    byte[] bytes = new byte[Long.BYTES];
    LittleEndian.putInt(bytes, 0, extents);
    LittleEndian.putInt(bytes, Integer.BYTES, Checksums.crc(bytes, 0, Integer.BYTES));
    return bytes;
  }
}
