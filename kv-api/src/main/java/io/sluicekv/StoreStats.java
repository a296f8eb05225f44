package io.sluicekv;

import java.time.Duration;
import java.util.Optional;

/**
 * A store's statistics at one moment. Counts run from when it was opened. Not for users to
 * implement: it may gain methods.
 *
 * <p>Immutable and thread-safe.
 */
public interface StoreStats {
  /** Returns what one tier served and holds. */
  TierStats tier(Tier tier);

  /** Returns the number of keys asked for, found or not, plus the values that cursors read. */
  long reads();

  /** Returns the number of changes written. */
  long writes();

  /** Returns the bytes of keys and values written. */
  long userBytesWritten();

  /** Returns the number of point reads that the locator could not answer and RocksDB did. */
  long indexLookups();

  /** Returns the number of keys in the value log; those only in the dirty log are not counted. */
  long storedKeys();

  /** Returns the bytes of the value log's records that the key index points to. */
  long liveBytes();

  /** Returns the other bytes of the value log. */
  long deadBytes();

  /** Returns the size of the key index on disk. */
  long indexBytes();

  /** Returns the number of value-log segments. */
  int segments();

  /** Returns the number of records that destaging wrote to the value log. */
  long destagedRecords();

  /** Returns the bytes that destaging wrote to the value log. */
  long destagedBytes();

  /** Returns the bytes that collection moved within the value log. */
  long collectedBytes();

  /** Returns the total time that writers were held back. */
  Duration writeStallTime();

  /** Returns flash reads plus destaged records, divided by reads plus writes; 0 before any. */
  double diskAccessRatio();

  /** Returns whether the scheduler lets misses enter the block cache. */
  boolean dataAdmit();

  /** Returns the share of block-cache hits, from 0 to 1, that the scheduler leaves to the cache. */
  double loadAdmit();

  /** Returns whether the store has a fast tier. */
  boolean hasFastTier();

  /** Returns the backend that holds the dirty log; never {@link Backend#AUTO}. */
  Backend backend();

  /** Returns the medium that holds the dirty log. */
  Medium medium();

  /** Returns whether the dirty log outlasts a power cut: it is neither volatile nor ephemeral. */
  boolean dirtyLogPersistent();

  /** Returns whether a backup log is out of service or being rebuilt. */
  boolean degraded();

  /** Returns the failure that background work has met and not got past, if any. */
  Optional<String> backgroundFailure();
}
