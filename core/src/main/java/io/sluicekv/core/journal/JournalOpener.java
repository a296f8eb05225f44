package io.sluicekv.core.journal;

import io.sluicekv.CorruptionException;
import io.sluicekv.FastTierLostException;
import io.sluicekv.StoreOptions;
import io.sluicekv.core.journal.StoreState.Status;
import io.sluicekv.tier.dirty.DirtyLog;
import io.sluicekv.tier.dirty.FrameVisitor;
import io.sluicekv.tier.dirty.LogHeader;
import io.sluicekv.tier.dirty.Replay;
import io.sluicekv.tier.io.Bytes;
import io.sluicekv.tier.io.Disk;
import io.sluicekv.tier.region.Regions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides what to do with the dirty log when a store opens.
 *
 * <pre>
 * last run   the log is                          so
 * closed     this store's, same shape            keep it, for its block cache
 * closed     anything else, or missing           make a new one
 * unclosed   this store's                        replay it
 * unclosed   this store's, synced part damaged   fail, or with acceptFastTierLoss keep what comes before
 * unclosed   lost, and volatile or ephemeral     warn, and go on from the folder
 * unclosed   lost, and meant to persist          fail, or with acceptFastTierLoss go on from the folder
 * either     another unclosed store's            never overwrite it
 * </pre>
 */
public final class JournalOpener {
  private static final System.Logger LOG = System.getLogger(JournalOpener.class.getName());

  private final Disk disk;
  private final Path folder;
  private final StoreOptions options;
  private final LongSupplier random;

  public JournalOpener(Disk disk, Path folder, StoreOptions options, LongSupplier random) {
    this.disk = disk;
    this.folder = folder;
    this.options = options;
    this.random = random;
  }

  /** Fails, changing nothing, if a new store could not use the tier that the options name. */
  public void checkForNewStore() {
    Placement placement = Placement.of(disk, folder, options);
    if (placement.isFastTier()) {
      try (TierFolder tier = TierFolder.open(disk, placement.folder(), true, true)) {
        tier.checkReplaceable(null, 0);
      }
    }
  }

  /** Opens the journal, and gives {@code recovered} every frame after {@code appliedSequence}. */
  public Journal open(
      StateFile stateFile, long appliedSequence, Function<Bytes, FrameVisitor> recovered) {
    Placement placement = options.readOnly() ? null : Placement.of(disk, folder, options);
    if (stateFile.state().status() == Status.OPEN) {
      TierFolder tier = findLog(stateFile, appliedSequence);
      if (tier != null) {
        return closingOnFailure(
            tier, () -> replay(tier, placement, stateFile, appliedSequence, recovered));
      }
    }
    if (placement == null) {
      return new Journal(stateFile, null, null, appliedSequence, false);
    }
    disk.createFolders(placement.folder());
    TierFolder tier = TierFolder.open(disk, placement.folder(), placement.isFastTier(), false);
    return closingOnFailure(tier, () -> begin(tier, placement, stateFile, appliedSequence));
  }

  /** Looks where the log was, then where the options say, since a mount may have moved. */
  private @Nullable TierFolder findLog(StateFile stateFile, long appliedSequence) {
    StoreState state = stateFile.state();
    boolean isFastTier = !state.tierPath().isEmpty();
    List<Path> places =
        new ArrayList<>(
            List.of(isFastTier ? folder.getFileSystem().getPath(state.tierPath()) : folder));
    options
        .fastTier()
        .filter(tier -> isFastTier)
        .ifPresent(tier -> places.add(tier.path().toAbsolutePath().normalize()));
    String problem = null;
    boolean ahead = false;
    for (Path place : places) {
      TierFolder tier = TierFolder.open(disk, place, isFastTier, options.readOnly());
      String distrust = tier.distrust(stateFile.storeId(), state, appliedSequence);
      if (distrust == null) {
        return tier;
      }
      ahead |= tier.isAheadOf(state, appliedSequence);
      tier.close();
      problem =
          problem != null
              ? problem
              : "its " + (isFastTier ? "fast tier " : "dirty log in ") + place + " " + distrust;
    }
    String loss =
        folder
            + " was not closed, and "
            + problem
            + ". The folder holds the first "
            + appliedSequence
            + " writes; any later ones were only there";
    if ((state.tierPersistent() || ahead) && !options.acceptFastTierLoss()) {
      throw new FastTierLostException(
          loss + ". Bring it back, or set acceptFastTierLoss to go on without them");
    }
    LOG.log(System.Logger.Level.WARNING, loss + ", and are lost");
    return null;
  }

  private Journal replay(
      TierFolder tier,
      @Nullable Placement placement,
      StateFile stateFile,
      long appliedSequence,
      Function<Bytes, FrameVisitor> recovered) {
    StoreState state = stateFile.state();
    DirtyLog log =
        new DirtyLog(tier.region(), state.session(), appliedSequence, random.getAsLong());
    Replay replay =
        Replay.of(tier.region(), state.session(), appliedSequence, recovered.apply(log));
    String damage = replay.damage();
    if (damage != null && !options.acceptFastTierLoss()) {
      throw new CorruptionException(
          damage + ". Salvage the store, or set acceptFastTierLoss to keep the writes before them");
    }
    if (damage != null) {
      LOG.log(System.Logger.Level.WARNING, damage + ", and are given up");
    }
    log.adopt(replay);
    boolean goesOn =
        placement != null
            && damage == null
            && placement.folder().equals(tier.path)
            && placement.tierPath().equals(state.tierPath())
            && placement.fits(tier.region())
            && placement.persists(tier.region()) == state.tierPersistent();
    Journal journal =
        new Journal(stateFile, tier, log, appliedSequence, placement != null && !goesOn);
    if (goesOn) {
      log.discardBeyondEnd(replay);
      journal.mark(state.commit(), appliedSequence);
    }
    return journal;
  }

  private Journal begin(
      TierFolder tier, Placement placement, StateFile stateFile, long appliedSequence) {
    StoreState last = stateFile.state();
    tier.checkReplaceable(stateFile.storeId(), last.session());
    boolean keep =
        last.status() == Status.CLOSED
            && tier.distrust(stateFile.storeId(), last, appliedSequence) == null
            && placement.fits(tier.region());
    if (!keep) {
      tier.recreate(placement, stateFile.storeId());
    }
    long session = random.getAsLong() | 1;
    LogHeader kept = tier.header();
    long epoch = Math.max(last.epoch(), kept == null ? 0 : kept.epoch()) + 1;
    tier.write(new LogHeader(session, epoch, appliedSequence, true));
    boolean persists = placement.persists(tier.region());
    stateFile.change(
        new StoreState(
            Status.OPEN, session, epoch, last.commit(), placement.tierPath(), persists, List.of()));
    if (placement.isFastTier()) {
      Regions.delete(disk, folder);
    }
    DirtyLog log = new DirtyLog(tier.region(), session, appliedSequence, random.getAsLong());
    return new Journal(stateFile, tier, log, appliedSequence, false);
  }

  private static Journal closingOnFailure(TierFolder tier, Supplier<Journal> opening) {
    try {
      return opening.get();
    } catch (RuntimeException | Error e) {
      tier.close();
      throw e;
    }
  }
}
