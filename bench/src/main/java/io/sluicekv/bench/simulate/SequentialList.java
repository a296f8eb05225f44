package io.sluicekv.bench.simulate;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/** The runs of consecutive dirty pages, found by either end and ordered by length. */
final class SequentialList {
  /** Consecutive pages. */
  static final class Run extends RankedQueues.Member {
    long first;
    int length;

    long last() {
      return first + length - 1;
    }
  }

  private final Long2ObjectOpenHashMap<Run> byFirst = new Long2ObjectOpenHashMap<>();
  private final Long2ObjectOpenHashMap<Run> byLast = new Long2ObjectOpenHashMap<>();
  private final RankedQueues<Run> byLength = new RankedQueues<>();

  int longestLength() {
    return byLength.size() == 0 ? 0 : byLength.highest().length;
  }

  /** Adds a page that is not in the list. */
  void add(long page) {
    Run below = byLast.remove(page - 1);
    Run above = byFirst.remove(page + 1);
    if (below == null && above == null) {
      insert(page, 1);
      return;
    }
    Run run = below != null ? below : above;
    if (below == null) {
      run.first = page;
      byFirst.put(page, run);
    } else if (above != null) {
      run.length += above.length;
      byLength.remove(above);
    }
    run.length++;
    byLast.put(run.last(), run);
    byLength.moveLast(run, run.length);
  }

  /** Removes the longest run; of equals, the one that has been so long for longest. */
  Run removeLongest() {
    return removeRun(byLength.highest());
  }

  /** Removes the run that holds a page, in time that grows with its length. */
  Run removeRunOf(long page) {
    long first = page;
    while (!byFirst.containsKey(first)) {
      first--;
    }
    return removeRun(byFirst.get(first));
  }

  /** Removes one page, which splits its run. */
  void remove(long page) {
    Run run = removeRunOf(page);
    insert(run.first, (int) (page - run.first));
    insert(page + 1, (int) (run.last() - page));
  }

  private Run removeRun(Run run) {
    byFirst.remove(run.first);
    byLast.remove(run.last());
    byLength.remove(run);
    return run;
  }

  private void insert(long first, int length) {
    if (length > 0) {
      Run run = new Run();
      run.first = first;
      run.length = length;
      byFirst.put(first, run);
      byLast.put(run.last(), run);
      byLength.addLast(run, length);
    }
  }
}
