package io.sluicekv.tier.region;

import com.intel.pmem.llpl.CompactMemoryBlock;
import io.sluicekv.tier.io.Memory;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A part of a block of an LLPL heap. */
final class LlplMemory implements Memory {
  private final CompactMemoryBlock block;
  private final long start;
  private final int size;

  // LLPL flushes only the CPU's caches. Where the page cache lies beneath, forcing a second mapping
  // of the same bytes writes back just those pages.
  private final @Nullable Memory pageCache;

  LlplMemory(CompactMemoryBlock block, long start, int size, @Nullable Memory pageCache) {
    this.block = block;
    this.start = start;
    this.size = size;
    this.pageCache = pageCache;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public void get(long position, byte[] target, int offset, int length) {
    if (isNotEmpty(position, length)) {
      block.copyToArray(start + position, target, offset, length);
    }
  }

  @Override
  public void put(long position, byte[] source, int offset, int length) {
    if (isNotEmpty(position, length)) {
      block.copyFromArray(source, offset, start + position, length);
    }
  }

  @Override
  public void force(long position, int length) {
    if (!isNotEmpty(position, length)) {
      return;
    }
    if (pageCache == null) {
      block.flush(start + position, length);
    } else {
      pageCache.force(position, length);
    }
  }

  @Override
  public void close() {
    if (pageCache != null) {
      pageCache.close();
    }
  }

  // A compact block does not know its size, so the bounds are checked here.
  private boolean isNotEmpty(long position, int length) {
    Objects.checkFromIndexSize(position, length, size);
    return length > 0;
  }
}
