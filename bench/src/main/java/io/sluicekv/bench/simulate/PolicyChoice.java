package io.sluicekv.bench.simulate;

import static java.util.stream.Collectors.joining;

import io.sluicekv.bench.simulate.Hibachi.Part;
import io.sluicekv.bench.simulate.ThresholdLru.Fall;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A policy with its settings, as in {@code hibachi:no-lfu:20}. */
record PolicyChoice(String name, PolicyKind kind, Set<Part> parts, int threshold) {
  /** Reads names, of which {@code online} and {@code all} stand for several. */
  static List<PolicyChoice> parseAll(List<String> names) {
    return names.stream()
        .map(name -> name.strip().toLowerCase(Locale.ROOT))
        .flatMap(name -> expand(name).stream())
        .distinct()
        .map(PolicyChoice::parse)
        .toList();
  }

  static PolicyChoice parse(String name) {
    String[] words = name.split(":", -1);
    PolicyKind kind = kindNamed(words[0]);
    Set<Part> parts = EnumSet.allOf(Part.class);
    int threshold =
        kind == PolicyKind.HIBACHI ? Hibachi.PAPER_THRESHOLD : ThresholdLru.PAPER_THRESHOLD;
    for (String word : Arrays.asList(words).subList(1, words.length)) {
      if (kind.hasThreshold() && word.matches("[1-9]\\d{0,8}")) {
        threshold = Integer.parseInt(word);
      } else if (kind == PolicyKind.HIBACHI
          && word.matches("no-(lfu|migration|resizing|sequential)")) {
        parts.remove(Part.valueOf(word.substring("no-".length()).toUpperCase(Locale.ROOT)));
      } else {
        throw new IllegalArgumentException(
            "unknown setting '" + word + "': " + kind.label() + " takes " + settingsOf(kind));
      }
    }
    return new PolicyChoice(name, kind, parts, threshold);
  }

  Policy create(CacheSize size, Tally tally, Future future) {
    return switch (kind) {
      case SLUICE -> new EnginePolicy(size, tally);
      case HIBACHI -> new Hibachi(size, tally, parts, threshold);
      case HYBRID_LRU -> new HybridLru(size, tally);
      case HYBRID_ARC -> new HybridArc(size, tally);
      case PURE_LRU -> new PureLru(size, tally);
      case DRAM_FLUSH -> new FlushedDram(size, tally);
      case THRESHOLD -> new ThresholdLru(size, tally, Fall.NEVER, threshold);
      case DYNAMIC -> new ThresholdLru(size, tally, Fall.BY_HALF, threshold);
      case DYNAMIC_B -> new ThresholdLru(size, tally, Fall.BY_ONE, threshold);
      case MRU -> new Mru(size, tally);
      case MIN, HYBRID_MIN -> new Min(size, tally, future);
    };
  }

  private static List<String> expand(String name) {
    if (!name.equals("all") && !name.equals("online")) {
      return List.of(name);
    }
    return Arrays.stream(PolicyKind.values())
        .filter(kind -> name.equals("all") || !kind.looksAhead())
        .map(PolicyKind::label)
        .toList();
  }

  private static PolicyKind kindNamed(String label) {
    for (PolicyKind kind : PolicyKind.values()) {
      if (kind.label().equals(label)) {
        return kind;
      }
    }
    String known = Arrays.stream(PolicyKind.values()).map(PolicyKind::label).collect(joining(", "));
    throw new IllegalArgumentException(
        "unknown policy '" + label + "'; choose from " + known + ", online and all");
  }

  private static String settingsOf(PolicyKind kind) {
    if (kind == PolicyKind.HIBACHI) {
      return "no-lfu, no-migration, no-resizing, no-sequential and a threshold in pages";
    }
    return kind.hasThreshold() ? "a threshold of 1 page or more" : "none";
  }
}
