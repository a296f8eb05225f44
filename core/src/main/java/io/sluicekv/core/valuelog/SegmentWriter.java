package io.sluicekv.core.valuelog;

import io.sluicekv.core.record.Records;
import io.sluicekv.tier.io.Bytes;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.FileHeader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Appends one commit's records to a head of the value log, in large writes. It ends on a block
 * boundary, so a later torn write cannot touch what this one made durable. Not thread-safe.
 */
public final class SegmentWriter implements AutoCloseable {
  private final ValueLog log;
  private final Manifest draft;
  private final Manifest.Head head;
  private final long afterSequence;
  private final ByteBuffer buffer;
  private final byte[] chunk = new byte[32 << 10];
  private final List<SegmentUsage> written = new ArrayList<>();

  private @Nullable Open open;
  private boolean createdFile;
  private long bytesWritten;

  private static final class Open {
    final SegmentUsage usage;
    final DiskFile file;
    int flushed;

    Open(SegmentUsage usage, DiskFile file) {
      this.usage = usage;
      this.file = file;
      this.flushed = usage.length();
    }
  }

  /**
   * Writes through {@code buffer}, which is aligned for direct I/O and a whole number of blocks.
   */
  public SegmentWriter(ValueLog log, Manifest draft, Manifest.Head head, ByteBuffer buffer) {
    this.log = log;
    this.draft = draft;
    this.head = head;
    this.afterSequence = draft.appliedSequence();
    this.buffer = buffer.clear();
  }

  /**
   * Copies a record, and returns its new address.
   *
   * @param sequence the number to stamp on it, or 0 if it has one
   */
  public long append(Bytes source, long position, int size, long sequence) {
    Open segment = segmentWithRoom(size);
    long address = Address.of(segment.usage.id(), end(segment));
    for (int done = 0; done < size; done += chunk.length) {
      int part = Math.min(chunk.length, size - done);
      source.get(position + done, chunk, 0, part);
      if (done == 0 && sequence != 0) {
        Records.stamp(chunk, 0, sequence);
      }
      put(segment, chunk, part);
    }
    return address;
  }

  /** Makes all that was appended durable, and records the new lengths in the draft. */
  public void finish() {
    finishSegment();
    if (createdFile) {
      log.disk.syncFolder(log.folder);
    }
  }

  /** Returns the segments that were appended to. */
  public List<SegmentUsage> segments() {
    return written;
  }

  public long bytesWritten() {
    return bytesWritten;
  }

  @Override
  public void close() {
    if (open != null) {
      DiskFile file = open.file;
      open = null;
      file.close();
    }
  }

  private int end(Open segment) {
    return segment.flushed + buffer.position();
  }

  // A record larger than a segment gets one to itself.
  private Open segmentWithRoom(int size) {
    long limit = log.options.segmentSizeBytes() - Records.HEADER_BYTES;
    if (open == null && written.isEmpty()) {
      open = reopenHead(limit - size);
    }
    if (open == null || end(open) + (long) size > limit) {
      finishSegment();
      return startSegment();
    }
    return open;
  }

  private @Nullable Open reopenHead(long maxLength) {
    SegmentUsage usage = draft.head(head);
    if (usage == null
        || usage.length() > maxLength
        || !log.disk.exists(log.segment(usage.id()).path())) {
      return null;
    }
    Open segment = new Open(usage, openFile(log.segment(usage.id())));
    open = segment;
    if (segment.file.size() != usage.length()) {
      // Damaged, or left over from a failure: never build on it.
      close();
      return null;
    }
    written.add(usage);
    return segment;
  }

  private Open startSegment() {
    Segment segment = log.create(draft, afterSequence);
    SegmentUsage usage = draft.startSegment(head, segment.id(), log.options.clock().millis());
    Open started = new Open(usage, openFile(segment));
    open = started;
    createdFile = true;
    written.add(usage);
    put(started, segment.encodeHeader(), FileHeader.BYTES);
    return started;
  }

  private DiskFile openFile(Segment segment) {
    return log.disk.open(
        segment.path(), segment.isDirect() ? Disk.Access.WRITE_DIRECT : Disk.Access.WRITE);
  }

  private void finishSegment() {
    Open segment = open;
    if (segment == null) {
      return;
    }
    int padding = -end(segment) & (DiskFile.BLOCK_BYTES - 1);
    if (padding > 0) {
      padding += padding < Records.HEADER_BYTES ? DiskFile.BLOCK_BYTES : 0;
      byte[] record = new byte[padding];
      Records.begin(record, 0, Records.PADDING, new byte[0], Records.NEVER_EXPIRES);
      Records.finish(record, 0, padding - Records.HEADER_BYTES, false);
      put(segment, record, padding);
    }
    flush(segment);
    segment.file.sync();
    segment.usage.grewTo(segment.flushed, padding);
    close();
  }

  private void put(Open segment, byte[] bytes, int length) {
    for (int done = 0; done < length; ) {
      // Writes end at multiples of the buffer's size, which lets the kernel use large pages.
      int room = buffer.capacity() - end(segment) % buffer.capacity();
      int part = Math.min(length - done, room);
      buffer.put(bytes, done, part);
      done += part;
      if (part == room) {
        flush(segment);
      }
    }
  }

  private void flush(Open segment) {
    int length = buffer.position();
    segment.file.write(segment.flushed, buffer.flip());
    buffer.clear();
    segment.flushed += length;
    bytesWritten += length;
  }
}
