package io.sluicekv.tier.cache;

import io.sluicekv.tier.io.Checksums;
import io.sluicekv.tier.io.LittleEndian;
import io.sluicekv.tier.region.ExtentPool;

/**
 * Where blocks lie in an extent: the dirty log's reserved bytes, one tag a slot, then the slots,
 * each a whole page. A tag is the block's number (8), the CRC-32C of its bytes (4), and a check (4)
 * that binds both to the salt. Slots are numbered through all extents.
 */
final class SlotLayout {
  static final int TAG_BYTES = 16;

  final int slotsPerExtent;
  private final int firstSlotOffset;
  private final long salt;

  SlotLayout(int extentBytes, long salt) {
    this.slotsPerExtent = slotsPerExtent(extentBytes);
    this.firstSlotOffset = extentBytes - slotsPerExtent * BlockCache.BLOCK_BYTES;
    this.salt = salt;
  }

  static int slotsPerExtent(int extentBytes) {
    return (extentBytes - ExtentPool.RESERVED_BYTES) / (BlockCache.BLOCK_BYTES + TAG_BYTES);
  }

  int extentOf(int slot) {
    return slot / slotsPerExtent;
  }

  int firstSlotOf(int extent) {
    return extent * slotsPerExtent;
  }

  int tagOffset(int slot) {
    return ExtentPool.RESERVED_BYTES + slot % slotsPerExtent * TAG_BYTES;
  }

  int blockOffset(int slot) {
    return firstSlotOffset + slot % slotsPerExtent * BlockCache.BLOCK_BYTES;
  }

  byte[] tag(long block, byte[] bytes, int offset) {
    byte[] tag = new byte[TAG_BYTES];
    int crc = Checksums.crc(bytes, offset, BlockCache.BLOCK_BYTES);
    LittleEndian.wrap(tag).putLong(block).putInt(crc).putInt(check(block, crc));
    return tag;
  }

  /** Returns the block that a tag names, or -1 if those bytes are no tag. */
  long taggedBlock(byte[] tags, int offset) {
    long block = LittleEndian.getLong(tags, offset);
    int crc = LittleEndian.getInt(tags, offset + 8);
    return LittleEndian.getInt(tags, offset + 12) == check(block, crc) ? block : -1;
  }

  // Never zero, so that empty space is never a tag.
  private int check(long block, int crc) {
    return (int) Checksums.mix(Checksums.mix(block ^ salt) + crc) | 1;
  }
}
