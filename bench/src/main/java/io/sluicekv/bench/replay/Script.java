package io.sluicekv.bench.replay;

import io.sluicekv.bench.trace.Request;
import io.sluicekv.bench.trace.Trace;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.BitSet;

/**
 * A trace's references, each with the version of its page that it writes or must read. It is worked
 * out beforehand so that parsing is not timed.
 */
final class Script {
  private final LongArrayList pages = new LongArrayList();
  private final IntArrayList versions = new IntArrayList();
  private final BitSet writes = new BitSet();
  private final LongArrayList preloaded = new LongArrayList();
  private final int distinctPages;

  Script(Trace trace) {
    Long2IntOpenHashMap latest = new Long2IntOpenHashMap();
    for (Request request; (request = trace.next()) != null; ) {
      for (long page = request.firstPage(); page < request.firstPage() + request.pages(); page++) {
        if (request.write()) {
          writes.set(pages.size());
        } else if (!latest.containsKey(page)) {
          preloaded.add(page);
        }
        latest.addTo(page, request.write() ? 1 : 0);
        pages.add(page);
        versions.add(latest.get(page));
      }
    }
    distinctPages = latest.size();
    preloaded.unstableSort(null);
  }

  /** Returns the pages that are read before any write, ascending; they start at version 0. */
  LongList preloaded() {
    return preloaded;
  }

  int distinctPages() {
    return distinctPages;
  }

  int references() {
    return pages.size();
  }

  int reads() {
    return references() - writes.cardinality();
  }

  long page(int reference) {
    return pages.getLong(reference);
  }

  int version(int reference) {
    return versions.getInt(reference);
  }

  boolean isWrite(int reference) {
    return writes.get(reference);
  }
}
