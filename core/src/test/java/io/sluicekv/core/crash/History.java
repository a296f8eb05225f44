package io.sluicekv.core.crash;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * The states that a crash may leave: the store's contents after each write, from the last that was
 * promised to survive to the one under way. Anything else is no prefix, or has half a batch.
 */
final class History {
  private final List<Contents> states;
  private int acknowledged;

  History() {
    this(List.of(Contents.EMPTY), 0);
  }

  private History(List<Contents> states, int acknowledged) {
    this.states = new ArrayList<>(states);
    this.acknowledged = acknowledged;
  }

  History copy() {
    return new History(states, acknowledged);
  }

  Contents latest() {
    return states.get(states.size() - 1);
  }

  void begin(Contents next) {
    states.add(next);
  }

  /** From now on the latest state must survive a kill. */
  void acknowledge() {
    acknowledged = states.size() - 1;
  }

  /** From now on all that was acknowledged must survive a power cut. */
  void promise() {
    states.subList(0, acknowledged).clear();
    acknowledged = 0;
  }

  void losePower() {
    acknowledged = 0;
  }

  /** Checks that a store's contents are an allowed state, and forgets the states after that one. */
  void settleOn(Contents found, Instant now) {
    for (int state = states.size() - 1; state >= acknowledged; state--) {
      if (states.get(state).at(now).equals(found)) {
        states.subList(state + 1, states.size()).clear();
        return;
      }
    }
    throw new AssertionError(
        "the store is in none of the %d allowed states; against the oldest, %s"
            .formatted(
                states.size() - acknowledged, found.differences(states.get(acknowledged).at(now))));
  }
}
