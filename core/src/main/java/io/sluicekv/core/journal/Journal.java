package io.sluicekv.core.journal;

import io.sluicekv.Medium;
import io.sluicekv.core.journal.StoreState.Status;
import io.sluicekv.tier.dirty.DirtyLog;
import io.sluicekv.tier.dirty.LogHeader;
import io.sluicekv.tier.io.Bytes;
import io.sluicekv.tier.region.ExtentPool;
import io.sluicekv.tier.region.Region;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the writes that are not yet in the value log. A read-only store may have no log behind it.
 *
 * <p>{@link #append} and {@link #endExtent} need the write lock; {@link #committed} and {@link
 * #finish} need the maintenance lock; anything else is thread-safe.
 */
public final class Journal implements AutoCloseable {
  private final StateFile stateFile;
  private final @Nullable TierFolder tier;
  private final @Nullable DirtyLog log;
  private final boolean provisional;
  private final boolean persistent;
  private final GroupCommit groupCommit;
  private @Nullable ExtentPool pool;

  Journal(
      StateFile stateFile,
      @Nullable TierFolder tier,
      @Nullable DirtyLog log,
      long appliedSequence,
      boolean provisional) {
    this.stateFile = stateFile;
    this.tier = tier;
    this.log = log;
    this.provisional = provisional;
    this.persistent = stateFile.state().tierPersistent();
    this.groupCommit = new GroupCommit(appliedSequence, () -> log().sync());
  }

  /** Returns whether this journal is only good for destaging what it holds, and then finishing. */
  public boolean isProvisional() {
    return provisional;
  }

  public @Nullable Region region() {
    return tier == null ? null : tier.region();
  }

  public boolean isFastTier() {
    return tier != null && !stateFile.state().tierPath().isEmpty();
  }

  public boolean isPersistent() {
    return persistent && tier != null && tier.region().medium() != Medium.VOLATILE_MEMORY;
  }

  public boolean isDegraded() {
    return false;
  }

  /** Returns the extents that recovery found in use. */
  public BitSet heldExtents() {
    return log == null ? new BitSet() : log.heldExtents();
  }

  /** Says where extents come from; called once, before any write. */
  public void start(ExtentPool extents) {
    pool = extents;
  }

  /** Returns the records at the positions that {@link #append} and recovery give. */
  public Bytes records() {
    return log != null ? log : (position, target, offset, length) -> log();
  }

  public String describe(long position) {
    return log().describe(position);
  }

  public int maxPayloadBytes() {
    return DirtyLog.maxPayloadBytes(tier().region().extentBytes());
  }

  public long capacityBytes() {
    return tier == null ? 0 : (long) pool().dirtyLimit() * tier.region().extentBytes();
  }

  public long usedBytes() {
    return log == null ? 0 : log.usedBytes();
  }

  /** Returns the position of the payload, or {@link DirtyLog#NO_ROOM}. */
  public long append(long firstSequence, int count, byte[] payload, int length, int payloadCrc) {
    return log().append(pool(), firstSequence, count, payload, length, payloadCrc);
  }

  public void endExtent() {
    log().endExtent();
  }

  /** Makes the writes up to {@code sequence} durable, or returns false if only destaging can. */
  public boolean awaitDurable(long sequence) {
    if (persistent || tier().region().medium() == Medium.VOLATILE_MEMORY) {
      groupCommit.awaitDurable(sequence);
    }
    return persistent;
  }

  /** Notes a durable commit, and frees the frames that it applied, which nothing may be reading. */
  public void committed(long commit, long appliedSequence) {
    groupCommit.advanceTo(appliedSequence);
    mark(commit, appliedSequence);
    log().release(pool(), appliedSequence);
  }

  /** Gives back the disk space of an empty log in the store's folder. Needs both locks. */
  public void shrink() {
    if (!isFastTier() && usedBytes() == 0 && tier().region().allocatedExtents() > 1) {
      tier().region().shrinkTo(1);
    }
  }

  /** Records that the folder holds everything. Only {@link #close} may follow. */
  public void finish() {
    StoreState state = stateFile.state();
    stateFile.change(state.advancedTo(Status.CLOSED, state.epoch(), state.commit()));
    if (isFastTier()) {
      LogHeader header = Objects.requireNonNull(tier().header());
      tier()
          .write(
              new LogHeader(
                  header.session(), header.epoch() + 1, header.releasedSequence(), false));
    } else {
      tier().deleteRegion();
    }
  }

  @Override
  public void close() {
    if (tier != null) {
      tier.close();
    }
  }

  // The tier first: the folder must never claim an epoch that the tier has not reached.
  void mark(long commit, long appliedSequence) {
    LogHeader header = Objects.requireNonNull(tier().header());
    long epoch = header.epoch() + 1;
    tier().write(new LogHeader(header.session(), epoch, appliedSequence, true));
    stateFile.advance(stateFile.state().advancedTo(Status.OPEN, epoch, commit));
  }

  private TierFolder tier() {
    return Objects.requireNonNull(tier);
  }

  private DirtyLog log() {
    return Objects.requireNonNull(log);
  }

  private ExtentPool pool() {
    return Objects.requireNonNull(pool);
  }
}
