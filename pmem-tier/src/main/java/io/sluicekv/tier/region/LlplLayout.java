package io.sluicekv.tier.region;

import io.sluicekv.tier.io.Checksums;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.FileHeader;
import io.sluicekv.tier.io.LittleEndian;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/**
 * The file beside an LLPL heap that says where the region's blocks are in it.
 *
 * <p>PMDK trusts most of its own bookkeeping and crashes the process when that is damaged. Nothing
 * is allocated after a heap is made, so the bookkeeping stays as it is, and a checksum of it kept
 * here finds damage before PMDK sees the file.
 *
 * @param handles the offset of each block in the heap's file; block 0 holds the header page
 */
record LlplLayout(FileHeader shape, long heapBytes, long[] handles, int bookkeepingCrc) {
  static final String FILE = "region.llpl";
  static final long BLOCK_BYTES = 256L << 20;

  private static final String MAGIC = "SLUICERL";
  private static final int FIXED_BYTES = FileHeader.BYTES + Long.BYTES + 2 * Integer.BYTES;

  // The parts of a pool's first two pages that PMDK does not rewrite whenever it opens it.
  private static final long[][] STABLE_HEAD = {{0, 2048}, {4096, 6152}, {6160, 6184}};
  private static final long HEAD_BYTES = 8192;

  static int blockCount(FileHeader shape) {
    return 1 + (int) ((shape.first() * shape.second() + BLOCK_BYTES - 1) / BLOCK_BYTES);
  }

  /** Returns the size to allocate for a block, with room to start its contents on a page. */
  static long allocationBytes(FileHeader shape, int block) {
    return contentBytes(shape, block) + DiskFile.BLOCK_BYTES;
  }

  /** Describes a heap that has just been made and closed. */
  static LlplLayout of(FileHeader shape, DiskFile heap, long[] handles) {
    LlplLayout unchecked = new LlplLayout(shape, heap.size(), handles, 0);
    return new LlplLayout(shape, heap.size(), handles, unchecked.checksumBookkeeping(heap));
  }

  static LlplLayout read(Disk disk, Path folder) {
    try (DiskFile file = disk.open(folder.resolve(FILE), Disk.Access.READ)) {
      FileHeader shape = RegionFiles.readShape(file, MAGIC);
      long[] handles = new long[blockCount(shape)];
      byte[] bytes = new byte[FIXED_BYTES + handles.length * Long.BYTES];
      RegionFiles.requireSize(file, bytes.length);
      file.read(0, ByteBuffer.wrap(bytes));
      ByteBuffer fields = LittleEndian.wrap(bytes).position(FileHeader.BYTES);
      long heapBytes = fields.getLong();
      Arrays.setAll(handles, block -> fields.getLong());
      LlplLayout layout = new LlplLayout(shape, heapBytes, handles, fields.getInt());
      if (!Arrays.equals(bytes, layout.encode())) {
        throw RegionFiles.damaged(file.path(), FileHeader.BYTES, "its contents do not check");
      }
      return layout;
    }
  }

  byte[] encode() {
    byte[] bytes = new byte[FIXED_BYTES + handles.length * Long.BYTES];
    ByteBuffer fields = LittleEndian.wrap(bytes).put(shape.encode(MAGIC)).putLong(heapBytes);
    Arrays.stream(handles).forEach(fields::putLong);
    fields.putInt(bookkeepingCrc);
    fields.putInt(Checksums.crc(bytes, 0, fields.position()));
    return bytes;
  }

  /** Returns where a block's contents start in the heap's file. */
  long start(int block) {
    return (handles[block] + DiskFile.BLOCK_BYTES - 1) & -DiskFile.BLOCK_BYTES;
  }

  void check(DiskFile heap) {
    RegionFiles.requireSize(heap, heapBytes);
    if (heap.size() > heapBytes) {
      throw RegionFiles.damaged(heap.path(), heapBytes, "it should end there");
    }
    if (checksumBookkeeping(heap) != bookkeepingCrc) {
      throw RegionFiles.damaged(heap.path(), 0, "the heap's bookkeeping does not check");
    }
  }

  private static long contentBytes(FileHeader shape, int block) {
    return block == 0
        ? Region.HEADER_BYTES
        : Math.min(BLOCK_BYTES, shape.first() * shape.second() - (block - 1) * BLOCK_BYTES);
  }

  private int checksumBookkeeping(DiskFile heap) {
    CRC32C crc = new CRC32C();
    for (long[] range : STABLE_HEAD) {
      update(crc, heap, range[0], range[1]);
    }
    List<Integer> inFileOrder =
        IntStream.range(0, handles.length)
            .boxed()
            .sorted(Comparator.comparingLong(this::start))
            .toList();
    long from = HEAD_BYTES;
    for (int block : inFileOrder) {
      update(crc, heap, from, start(block));
      from = start(block) + contentBytes(shape, block);
    }
    update(crc, heap, from, heapBytes);
    return (int) crc.getValue();
  }

  private static void update(CRC32C crc, DiskFile heap, long from, long to) {
    ByteBuffer piece = ByteBuffer.allocate(64 << 10);
    for (long at = from; at < to; at += piece.capacity()) {
      heap.read(at, piece.clear().limit((int) Math.min(piece.capacity(), to - at)));
      crc.update(piece.flip());
    }
  }
}
