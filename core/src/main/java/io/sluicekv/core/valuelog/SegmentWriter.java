package io.sluicekv.core.valuelog;

import io.sluicekv.core.concurrent.Lane;
import io.sluicekv.core.record.Records;
import io.sluicekv.tier.io.Bytes;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.FileHeader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Appends one commit's records to a head of the value log. It ends on a block boundary, so a later
 * torn write cannot touch what this one made durable.
 *
 * <p>Addresses are handed out at once and the bytes follow later; for a large commit, on a second
 * thread, while the caller goes on to build the index's update. Not thread-safe.
 */
public final class SegmentWriter implements AutoCloseable {
  private static final int BATCH_RECORDS = 256;
  private static final long OVERLAP_FROM_BYTES = 2 << 20;

  private final ValueLog log;
  private final Manifest draft;
  private final Manifest.Head head;
  private final long afterSequence;
  private final SegmentSink sink;
  private final Lane lane = new Lane("sluice-value-writer");
  private final List<SegmentUsage> written = new ArrayList<>();

  private @Nullable SegmentUsage open;
  private int end;
  private Copies batch = new Copies();
  private boolean createdFile;
  private long plannedBytes;

  private static final class Copies {
    final Bytes[] sources = new Bytes[BATCH_RECORDS];
    final long[] positions = new long[BATCH_RECORDS];
    final long[] sequences = new long[BATCH_RECORDS];
    final int[] sizes = new int[BATCH_RECORDS];
    int count;

    void copyTo(SegmentSink sink) {
      for (int i = 0; i < count; i++) {
        sink.copy(sources[i], positions[i], sizes[i], sequences[i]);
      }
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
    this.sink = new SegmentSink(log.disk, buffer);
  }

  /**
   * Plans the copy of a record, and returns its new address.
   *
   * @param source must stay as it is until this writer is closed
   * @param sequence the number to stamp on it, or 0 if it has one
   */
  public long append(Bytes source, long position, int size, long sequence) {
    long address = Address.of(segmentWithRoom(size).id(), end);
    end += size;
    plannedBytes += size;
    batch.sources[batch.count] = source;
    batch.positions[batch.count] = position;
    batch.sizes[batch.count] = size;
    batch.sequences[batch.count] = sequence;
    if (++batch.count == BATCH_RECORDS) {
      submitBatch();
    }
    return address;
  }

  /** Ends the records, and enters the new lengths in the draft. */
  public void finish() {
    finishSegment();
    if (createdFile) {
      lane.submit(() -> log.disk.syncFolder(log.folder));
    }
  }

  /** Returns once all that was appended is durable. */
  public void awaitDurable() {
    lane.await();
  }

  /** Returns the segments that were appended to. */
  public List<SegmentUsage> segments() {
    return written;
  }

  @Override
  public void close() {
    try (sink) {
      lane.close();
    }
  }

  // A record larger than a segment gets one to itself.
  private SegmentUsage segmentWithRoom(int size) {
    long maxEnd = log.options.segmentSizeBytes() - Records.HEADER_BYTES - size;
    if (open != null && end <= maxEnd) {
      return open;
    }
    finishSegment();
    SegmentUsage usage = draft.head(head);
    if (usage == null || !written.isEmpty() || usage.length() > maxEnd || !isIntact(usage)) {
      usage =
          draft.startSegment(
              head, log.create(draft, afterSequence).id(), log.options.clock().millis());
      createdFile = true;
    }
    Segment segment = log.segment(usage.id());
    int length = usage.length();
    lane.submit(() -> sink.open(segment, length));
    end = Math.max(length, FileHeader.BYTES);
    written.add(usage);
    open = usage;
    return usage;
  }

  // A head of another size is damaged, or left over from a failure: never build on it.
  private boolean isIntact(SegmentUsage usage) {
    Path path = log.segment(usage.id()).path();
    if (!log.disk.exists(path)) {
      return false;
    }
    try (DiskFile file = log.disk.open(path, Disk.Access.READ)) {
      return file.size() == usage.length();
    }
  }

  private void submitBatch() {
    Copies full = batch;
    batch = new Copies();
    lane.submit(() -> full.copyTo(sink));
    if (plannedBytes >= OVERLAP_FROM_BYTES) {
      lane.overlap();
    }
  }

  private void finishSegment() {
    if (open == null) {
      return;
    }
    int gap = -end & (DiskFile.BLOCK_BYTES - 1);
    int padding = gap > 0 && gap < Records.HEADER_BYTES ? gap + DiskFile.BLOCK_BYTES : gap;
    open.grewTo(end + padding, padding);
    open = null;
    submitBatch();
    lane.submit(() -> sink.padAndSync(padding));
  }
}
