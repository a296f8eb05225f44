package io.sluicekv.core.metrics;

import io.sluicekv.StoreStats;
import io.sluicekv.TierStats;
import java.util.Map;

/**
 * The {@link StoreStats} of a store that was opened with the option {@code jmx}, under the name
 * {@code io.sluicekv:type=Store,name="FOLDER"}. Maps are keyed by the names of the {@link
 * io.sluicekv.Tier}s. Not for users to implement: it may gain methods.
 *
 * <p>Thread-safe.
 */
public interface StoreMXBean {
  /** Returns {@link StoreStats#reads}. */
  long getReads();

  /** Returns {@link StoreStats#writes}. */
  long getWrites();

  /** Returns {@link StoreStats#userBytesWritten}. */
  long getUserBytesWritten();

  /** Returns {@link StoreStats#indexLookups}. */
  long getIndexLookups();

  /** Returns {@link StoreStats#storedKeys}. */
  long getStoredKeys();

  /** Returns {@link StoreStats#liveBytes}. */
  long getLiveBytes();

  /** Returns {@link StoreStats#deadBytes}. */
  long getDeadBytes();

  /** Returns {@link StoreStats#indexBytes}. */
  long getIndexBytes();

  /** Returns {@link StoreStats#segments}. */
  int getSegments();

  /** Returns {@link StoreStats#destagedRecords}. */
  long getDestagedRecords();

  /** Returns {@link StoreStats#destagedBytes}. */
  long getDestagedBytes();

  /** Returns {@link StoreStats#collectedBytes}. */
  long getCollectedBytes();

  /** Returns {@link StoreStats#writeStallTime} in milliseconds. */
  long getWriteStallMillis();

  /** Returns {@link StoreStats#diskAccessRatio}. */
  double getDiskAccessRatio();

  /** Returns {@link StoreStats#dataAdmit}. */
  boolean isDataAdmit();

  /** Returns {@link StoreStats#loadAdmit}. */
  double getLoadAdmit();

  /** Returns {@link StoreStats#hasFastTier}. */
  boolean isFastTierPresent();

  /** Returns {@link StoreStats#backend}. */
  String getBackend();

  /** Returns {@link StoreStats#medium}. */
  String getMedium();

  /** Returns {@link StoreStats#dirtyLogPersistent}. */
  boolean isDirtyLogPersistent();

  /** Returns {@link StoreStats#degraded}. */
  boolean isDegraded();

  /** Returns {@link StoreStats#backgroundFailure}, or the empty string. */
  String getBackgroundFailure();

  /** Returns {@link TierStats#hits} of each tier. */
  Map<String, Long> getTierHits();

  /** Returns {@link TierStats#bytesRead} of each tier. */
  Map<String, Long> getTierBytesRead();

  /** Returns {@link TierStats#meanLatencyNanos} of each tier. */
  Map<String, Long> getTierMeanLatencyNanos();

  /** Returns {@link TierStats#usedBytes} of each tier. */
  Map<String, Long> getTierUsedBytes();

  /** Returns {@link TierStats#capacityBytes} of each tier. */
  Map<String, Long> getTierCapacityBytes();
}
