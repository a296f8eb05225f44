package io.sluicekv.tier.backup;

import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.io.DiskFile;
import io.sluicekv.tier.io.FileHeader;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A run of segment files, oldest first, each a header and whole frames. A released segment is
 * written over in place, which costs far less than a new file; what remains of its old frames is
 * harmless, as they are all released. Not thread-safe.
 */
final class Segments implements AutoCloseable {
  static final String MAGIC = "SLUICEBS";

  /** A file that holds frames after one sequence number and through another. */
  static final class Segment {
    final Path path;
    final long afterSequence;
    long throughSequence;
    long sizeBytes = FileHeader.BYTES;
    boolean synced;

    Segment(Path path, long afterSequence) {
      this.path = path;
      this.afterSequence = afterSequence;
    }
  }

  private final Disk disk;
  private final Path folder;
  private final byte[] header;
  private final Supplier<Path> newPaths;
  private final long targetBytes;
  private final Deque<Segment> live = new ArrayDeque<>();
  private final Deque<Path> spares = new ArrayDeque<>();

  // The newest live segment, while it takes more frames.
  private @Nullable DiskFile active;
  private boolean folderSynced = true;

  Segments(
      Disk disk, Path folder, LogIdentity identity, Supplier<Path> newPaths, long targetBytes) {
    this.disk = disk;
    this.folder = folder;
    this.header = identity.header(MAGIC);
    this.newPaths = newPaths;
    this.targetBytes = targetBytes;
  }

  /** Writes bytes of the frames after a sequence number; {@link #endFrames} ends the last. */
  void write(long afterSequence, byte[] bytes, int offset, int length) {
    DiskFile file = active == null ? startSegment(afterSequence) : active;
    Segment segment = live.getLast();
    segment.synced = false;
    file.write(segment.sizeBytes, ByteBuffer.wrap(bytes, offset, length));
    segment.sizeBytes += length;
  }

  void endFrames(long throughSequence) {
    Segment segment = live.getLast();
    segment.throughSequence = throughSequence;
    if (segment.sizeBytes >= targetBytes) {
      close();
    }
  }

  void sync() {
    for (Segment segment : live) {
      if (!segment.synced) {
        sync(segment);
      }
    }
    if (!folderSynced) {
      disk.syncFolder(folder);
      folderSynced = true;
    }
  }

  void release(long throughSequence) {
    while (!live.isEmpty() && live.getFirst().throughSequence <= throughSequence) {
      retireOldest();
    }
  }

  /** Returns the oldest segment, unless it still takes frames. */
  @Nullable Segment oldestFull() {
    return active != null && live.size() == 1 ? null : live.peekFirst();
  }

  void retireOldest() {
    spares.add(live.removeFirst().path);
    if (live.isEmpty()) {
      close();
    }
  }

  /** Takes over the segments of another run, which are closed, synced and older than these. */
  void prepend(Segments older) {
    older.live.descendingIterator().forEachRemaining(live::addFirst);
  }

  /** Gives up the released files, for the caller to delete. */
  List<Path> takeSpares() {
    List<Path> taken = List.copyOf(spares);
    spares.clear();
    return taken;
  }

  List<Path> paths() {
    return Stream.concat(live.stream().map(segment -> segment.path), spares.stream()).toList();
  }

  /** Ends the newest segment; the next write starts another. */
  @Override
  public void close() {
    DiskFile file = active;
    active = null;
    if (file != null) {
      file.close();
    }
  }

  private DiskFile startSegment(long afterSequence) {
    Path spare = spares.pollLast();
    Path path = spare == null ? newPaths.get() : spare;
    DiskFile file = disk.open(path, Disk.Access.WRITE);
    active = file;
    live.add(new Segment(path, afterSequence));
    if (file.size() < FileHeader.BYTES) {
      folderSynced = false;
      file.write(0, ByteBuffer.wrap(header));
    }
    return file;
  }

  private void sync(Segment segment) {
    // Not for writing, which would make a deleted segment anew and report it durable.
    try (DiskFile file = disk.open(segment.path, Disk.Access.READ)) {
      file.sync();
    }
    segment.synced = true;
  }
}
