package io.sluicekv.tier.dirty;

import io.sluicekv.tier.io.Checksums;
import org.jspecify.annotations.Nullable;

/**
 * Takes a good copy of a log's frames, from the first that is not released, and writes each over
 * its damaged original. Meanwhile the log may grow but must not release them. Not thread-safe.
 */
public final class FrameRepair implements FrameVisitor {
  private final Iterable<Extent> extents;
  private final FrameReader reader = new FrameReader();
  private @Nullable Extent extent;
  private int offset;
  private int repairedFrames;

  FrameRepair(Iterable<Extent> extents) {
    this.extents = extents;
  }

  public int repairedFrames() {
    return repairedFrames;
  }

  @Override
  public void frame(long position, long firstSequence, int count, byte[] payload, int length) {
    if (extent == null || offset >= extent.end) {
      extent = beginningAt(firstSequence);
      offset = Extent.FIRST_FRAME;
    }
    if (extent == null) {
      return;
    }
    if (reader.read(extent, offset) == null) {
      byte[] header = new byte[Frame.HEADER_BYTES];
      new Frame(length, count, firstSequence, Integer.MAX_VALUE)
          .encode(header, extent.salt, Checksums.crc(payload, 0, length));
      extent.memory.put(offset, header, 0, header.length);
      extent.memory.put(offset + header.length, payload, 0, length);
      repairedFrames++;
    }
    offset += Frame.sizeOf(length);
  }

  private @Nullable Extent beginningAt(long firstSequence) {
    for (Extent held : extents) {
      if (held.firstSequence == firstSequence) {
        return held;
      }
    }
    return null;
  }
}
