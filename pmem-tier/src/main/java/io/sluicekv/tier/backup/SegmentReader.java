package io.sluicekv.tier.backup;

import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.FileHeader;
import java.nio.ByteBuffer;

/** Steps through the frames of a segment in large reads, until a header does not check. */
final class SegmentReader {
  private static final int READ_BYTES = 256 << 10;

  private final DiskFile file;
  private final long salt;
  private byte[] window = new byte[0];
  private long windowStart;
  private int windowBytes;
  private long position;
  private long nextPosition = FileHeader.BYTES;

  SegmentReader(DiskFile file, long salt) {
    this.file = file;
    this.salt = salt;
  }

  /** Moves to the next frame, whose payload is for the caller to check. */
  boolean next() {
    position = nextPosition;
    if (!load(FrameLayout.HEADER_BYTES) || !FrameLayout.headerChecks(window, at(), salt)) {
      return false;
    }
    int length = FrameLayout.length(window, at());
    nextPosition = position + FrameLayout.frameBytes(length);
    return load(FrameLayout.HEADER_BYTES + length);
  }

  byte[] bytes() {
    return window;
  }

  /** Returns where the frame is in {@link #bytes}. */
  int at() {
    return (int) (position - windowStart);
  }

  /** Returns where the frame is in the file. */
  long position() {
    return position;
  }

  long nextPosition() {
    return nextPosition;
  }

  private boolean load(int neededBytes) {
    if (position + neededBytes > windowStart + windowBytes) {
      int wanted = (int) Math.min(Math.max(neededBytes, READ_BYTES), file.size());
      window = window.length < wanted ? new byte[wanted] : window;
      ByteBuffer target = ByteBuffer.wrap(window);
      file.read(position, target);
      windowStart = position;
      windowBytes = target.position();
    }
    return position + neededBytes <= windowStart + windowBytes;
  }
}
