package io.sluicekv.core.index;

import io.sluicekv.StoreException;
import io.sluicekv.core.concurrent.Threads;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/**
 * Clears tombstones out of the index. Cursors have to step over them, so a sweep starts once they
 * have lost as much time that way as the sweep will take. Thread-safe.
 */
final class RocksSweeper implements AutoCloseable {
  private static final System.Logger LOG = System.getLogger(RocksSweeper.class.getName());
  private static final long USUAL_MOVE_NANOS = 15_000;
  private static final long SWEEP_FIXED_NANOS = 5_000_000;
  private static final long SWEEP_NANOS_PER_ENTRY = 300;

  private final Path folder;
  private final RocksDB db;
  private final CompactRangeOptions options =
      new CompactRangeOptions().setExclusiveManualCompaction(false);
  private final AtomicLong lostNanos = new AtomicLong();
  private volatile long tombstones;
  private volatile long entries;
  private volatile long tombstonesAfterSweep;
  private @Nullable Thread thread;

  RocksSweeper(Path folder, RocksDB db) {
    this.folder = folder;
    this.db = db;
    recount();
  }

  boolean hasTombstones() {
    return tombstones > 0;
  }

  void noteMove(long nanos) {
    if (nanos > USUAL_MOVE_NANOS) {
      lostNanos.addAndGet(nanos - USUAL_MOVE_NANOS);
    }
  }

  void recount() {
    List<LiveFileMetaData> files = db.getLiveFilesMetaData();
    tombstones = files.stream().mapToLong(LiveFileMetaData::numDeletions).sum();
    entries = files.stream().mapToLong(LiveFileMetaData::numEntries).sum();
  }

  synchronized void startIfWorthIt(boolean idle) {
    boolean slowsCursors = lostNanos.get() > SWEEP_FIXED_NANOS + entries * SWEEP_NANOS_PER_ENTRY;
    // An old snapshot can keep tombstones through a sweep; those alone start no other.
    boolean wastesSpace = idle && tombstones != tombstonesAfterSweep && tombstones * 8 > entries;
    if (hasTombstones() && (slowsCursors || wastesSpace) && (thread == null || !thread.isAlive())) {
      thread = new Thread(this::sweepQuietly, "sluice-index-sweep");
      thread.setDaemon(true);
      thread.start();
    }
  }

  void sweep() {
    try {
      db.compactRange(db.getDefaultColumnFamily(), null, null, options);
    } catch (RocksDBException e) {
      throw RocksFailures.of(folder, e);
    } finally {
      recount();
      tombstonesAfterSweep = tombstones;
      lostNanos.set(0);
    }
  }

  private void sweepQuietly() {
    try {
      sweep();
    } catch (StoreException e) {
      LOG.log(
          options.canceled() ? System.Logger.Level.DEBUG : System.Logger.Level.WARNING,
          e.getMessage());
    }
  }

  @Override
  public synchronized void close() {
    if (thread != null) {
      options.setCanceled(true);
      Threads.join(thread);
    }
    options.close();
  }
}
