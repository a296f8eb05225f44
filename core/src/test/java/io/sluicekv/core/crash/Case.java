package io.sluicekv.core.crash;

import io.sluicekv.Durability;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One stage on one kind of store, with the seed of its data and its luck. */
record Case(Layout layout, Durability mode, Stage stage, int round) {
  /** {@code -Dsluice.rounds=N} runs every combination N times, in place of the quick choice. */
  private static final int ROUNDS = Integer.getInteger("sluice.rounds", 0);

  static final boolean THOROUGH = ROUNDS > 0;

  static List<Case> all(int round) {
    List<Case> cases = new ArrayList<>();
    for (Layout layout : Layout.values()) {
      for (Stage stage : Stage.values()) {
        for (Durability mode : Durability.values()) {
          cases.add(new Case(layout, mode, stage, round));
        }
      }
    }
    return cases;
  }

  /** Returns each stage on one layout in {@code stride}, with the two modes taking turns. */
  static Stream<Case> chosen(int stride) {
    return THOROUGH
        ? IntStream.range(0, ROUNDS).mapToObj(Case::all).flatMap(List::stream)
        : all(0).stream().filter(one -> one.turn() % (2 * stride) == one.mode.ordinal() * stride);
  }

  Trial newTrial() {
    return new Trial(layout, mode, Objects.hash(layout.name(), mode.name(), stage.name(), round));
  }

  private int turn() {
    return layout.ordinal() + stage.ordinal();
  }
}
