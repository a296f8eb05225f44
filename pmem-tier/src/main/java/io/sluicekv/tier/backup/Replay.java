package io.sluicekv.tier.backup;

import java.util.Optional;

/**
 * How the replay of a backup log ended.
 *
 * @param lastSequence the last number replayed, or the one that the replay was to begin after
 * @param damage why writes that the log once held may be missing; empty if at most a tail that was
 *     never synced is
 */
public record Replay(long lastSequence, Optional<String> damage) {}
