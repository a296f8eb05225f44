package io.sluicekv.tier.backup;

import java.util.Optional;

/**
 * How the replay of a backup log ended.
 *
 * @param lastSequence the last number replayed, or the one that the replay was to begin after
 * @param syncedSequence a number through which writes are known to have been durable
 * @param damage why writes that the log once held may be missing; empty if at most a tail that was
 *     never synced is
 */
public record BackupReplay(long lastSequence, long syncedSequence, Optional<String> damage) {}
