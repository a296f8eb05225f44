package io.sluicekv.core.contract;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;

/**
 * Decides whether the calls on one key have an order that respects real time and explains every
 * result. It is the search of Wing and Gong, with visited states remembered.
 */
final class Linearizability {
  static final long ABSENT = 0;
  static final long UNCHANGED = -1;

  /** A finished call: the values that its result allows before it, and the value after it. */
  record Call(long start, long end, LongPredicate allowsBefore, long after) {}

  private record State(List<Integer> taken, long value) {}

  private Linearizability() {}

  /** Takes each thread's calls in the order that it made them. The key starts absent. */
  static boolean holds(List<List<Call>> threads) {
    Set<State> seen = new HashSet<>();
    Deque<State> open = new ArrayDeque<>();
    open.push(new State(Collections.nCopies(threads.size(), 0), ABSENT));
    while (!open.isEmpty()) {
      State state = open.pop();
      Call[] next = new Call[threads.size()];
      long firstEnd = Long.MAX_VALUE;
      for (int t = 0; t < next.length; t++) {
        if (state.taken.get(t) < threads.get(t).size()) {
          next[t] = threads.get(t).get(state.taken.get(t));
          firstEnd = Math.min(firstEnd, next[t].end);
        }
      }
      if (firstEnd == Long.MAX_VALUE) {
        return true;
      }
      for (int t = 0; t < next.length; t++) {
        Call call = next[t];
        if (call != null && call.start < firstEnd && call.allowsBefore.test(state.value)) {
          List<Integer> taken = new ArrayList<>(state.taken);
          taken.set(t, taken.get(t) + 1);
          State after = new State(taken, call.after == UNCHANGED ? state.value : call.after);
          if (seen.add(after)) {
            open.push(after);
          }
        }
      }
    }
    return false;
  }
}
