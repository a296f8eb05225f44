package io.sluicekv.tier.backup;

import io.sluicekv.StoreException;
import io.sluicekv.tier.io.Checksums;
import java.util.Arrays;

/** Gathers frames of the primary copy into large writes to segments. */
final class SegmentFiller implements FrameSink {
  private static final int WRITE_BYTES = 64 << 10;

  private final Segments segments;
  private final long salt;
  private final byte[] header = new byte[FrameLayout.HEADER_BYTES];
  private byte[] gathered = new byte[0];
  private int gatheredBytes;
  private long writtenSequence;
  private long lastSequence;

  SegmentFiller(Segments segments, long salt, long afterSequence) {
    this.segments = segments;
    this.salt = salt;
    this.writtenSequence = afterSequence;
    this.lastSequence = afterSequence;
  }

  @Override
  public void accept(long firstSequence, int count, byte[] payload, int offset, int length) {
    expect(firstSequence - 1);
    int end = gatheredBytes + FrameLayout.frameBytes(length);
    if (end > gathered.length) {
      gathered = Arrays.copyOf(gathered, end + WRITE_BYTES);
    }
    int crc = Checksums.crc(payload, offset, length);
    FrameLayout.encodeHeader(header, salt, firstSequence, count, length, crc);
    System.arraycopy(header, 0, gathered, gatheredBytes, header.length);
    System.arraycopy(payload, offset, gathered, gatheredBytes + header.length, length);
    gatheredBytes = end;
    lastSequence += count;
    if (gatheredBytes >= WRITE_BYTES) {
      write();
    }
  }

  void finish(long throughSequence) {
    expect(throughSequence);
    if (gatheredBytes > 0) {
      write();
    }
  }

  private void expect(long sequence) {
    if (sequence != lastSequence) {
      throw new StoreException("the primary copy does not go on from write " + lastSequence);
    }
  }

  private void write() {
    segments.write(writtenSequence, gathered, 0, gatheredBytes);
    segments.endFrames(lastSequence);
    writtenSequence = lastSequence;
    gatheredBytes = 0;
  }
}
