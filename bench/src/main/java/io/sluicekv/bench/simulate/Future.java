package io.sluicekv.bench.simulate;

import io.sluicekv.bench.trace.Request;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;

/** A whole trace in memory, for the policies that look ahead. */
final class Future {
  static final int NEVER = -1;

  private final List<Request> requests = new ArrayList<>();
  private final LongArrayList pages = new LongArrayList();
  private final IntArrayList nextUses = new IntArrayList();
  private final Long2IntOpenHashMap lastUses = new Long2IntOpenHashMap();

  Future() {
    lastUses.defaultReturnValue(NEVER);
  }

  void add(Request request) {
    requests.add(request);
    for (long page = request.firstPage(); page < request.firstPage() + request.pages(); page++) {
      int lastUse = lastUses.put(page, pages.size());
      if (lastUse != NEVER) {
        nextUses.set(lastUse, pages.size());
      }
      pages.add(page);
      nextUses.add(NEVER);
    }
  }

  List<Request> requests() {
    return requests;
  }

  long page(int position) {
    return pages.getLong(position);
  }

  /** Returns the position of the next reference to the same page, or {@link #NEVER}. */
  int nextUse(int position) {
    return nextUses.getInt(position);
  }
}
