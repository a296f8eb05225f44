package io.sluicekv.bench.simulate;

import io.sluicekv.bench.trace.Request;
import io.sluicekv.bench.trace.Trace;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Runs policies on reference strings such as {@code w1-3 r7 @30 r7}: requests, and the time. */
final class References {
  private References() {}

  static Row run(String policy, int dramPages, int nonvolatilePages, String references) {
    return run(policy, dramPages, nonvolatilePages, parse(references));
  }

  static Row run(String policy, int dramPages, int nonvolatilePages, List<Request> requests) {
    Iterator<Request> remaining = requests.iterator();
    Trace trace =
        new Trace() {
          @Override
          public Request next() {
            return remaining.hasNext() ? remaining.next() : null;
          }

          @Override
          public String format() {
            return "test";
          }

          @Override
          public void close() {}
        };
    CacheSize size = new CacheSize(dramPages, nonvolatilePages);
    return Simulation.run(trace, List.of(PolicyChoice.parse(policy)), List.of(size)).get(0);
  }

  /** Returns skewed requests of up to 16 pages, a second apart. */
  static List<Request> random(long seed, int count, int pages, double writeShare) {
    SplittableRandom random = new SplittableRandom(seed);
    return Stream.iterate(0, second -> second + 1)
        .limit(count)
        .map(
            second ->
                new Request(
                    second,
                    random.nextDouble() < writeShare,
                    random.nextInt(1 + random.nextInt(pages)),
                    random.nextInt(4) == 0 ? 1 + random.nextInt(16) : 1))
        .toList();
  }

  private static List<Request> parse(String references) {
    List<Request> requests = new ArrayList<>();
    double seconds = 0;
    for (String word : references.split(" +")) {
      String[] range = word.substring(1).split("-");
      int first = Integer.parseInt(range[0]);
      int last = Integer.parseInt(range[range.length - 1]);
      if (word.startsWith("@")) {
        seconds = first;
      } else {
        requests.add(new Request(seconds, word.startsWith("w"), first, last - first + 1));
      }
    }
    return requests;
  }
}
