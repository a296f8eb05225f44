package io.sluicekv.cli;

import io.sluicekv.Store;
import io.sluicekv.StoreStats;
import io.sluicekv.Tier;
import io.sluicekv.TierStats;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = "Show what each tier holds, live and dead space, and the keyspaces.",
    footer = {"  sluice stats orders", "  sluice stats orders --json"})
final class StatsCommand extends Subcommand {
  @Mixin private StoreArguments source;
  @Mixin private JsonOption json;

  @Override
  int run(Console console) throws IOException {
    try (Store store = source.openReadOnly()) {
      StoreStats stats = store.stats();
      json.print(console, facts(stats, store.keyspaces()), lines(stats, store.keyspaces()));
    }
    return ExitCode.OK;
  }

  private static Facts facts(StoreStats stats, List<String> keyspaces) {
    Facts tiers = new Facts();
    for (Tier tier : Tier.values()) {
      TierStats of = stats.tier(tier);
      tiers.add(
          name(tier),
          new Facts().add("usedBytes", of.usedBytes()).add("capacityBytes", of.capacityBytes()));
    }
    return new Facts()
        .add("storedKeys", stats.storedKeys())
        .add("keyspaces", keyspaces)
        .add("liveBytes", stats.liveBytes())
        .add("deadBytes", stats.deadBytes())
        .add("indexBytes", stats.indexBytes())
        .add("segments", stats.segments())
        .add("hasFastTier", stats.hasFastTier())
        .add("backend", name(stats.backend()))
        .add("medium", name(stats.medium()))
        .add("dirtyLogPersistent", stats.dirtyLogPersistent())
        .add("tiers", tiers);
  }

  private static List<String> lines(StoreStats stats, List<String> keyspaces) {
    List<String> lines = new ArrayList<>();
    boolean dirty = stats.tier(Tier.DIRTY_LOG).usedBytes() > 0;
    String keys = String.format(Locale.ROOT, "%,d", stats.storedKeys());
    lines.add(row("Keys", keys + (dirty ? ", without those only in the dirty log" : "")));
    lines.add(row("Keyspaces", keyspaces.isEmpty() ? "none named" : String.join(", ", keyspaces)));
    lines.add(row("Live space", Words.size(stats.liveBytes())));
    lines.add(row("Dead space", Words.size(stats.deadBytes())));
    lines.add(row("Segments", String.valueOf(stats.segments())));
    lines.add(row("Key index", Words.size(stats.indexBytes())));
    if (stats.hasFastTier()) {
      lines.add(row("Fast tier", Words.placement(stats)));
    } else {
      lines.add(row("Fast tier", "none"));
      lines.add(row("Dirty log", Words.placement(stats)));
    }
    lines.add("");
    lines.add(tierRow("Tier", "Used", "Capacity"));
    for (Tier tier : Tier.values()) {
      TierStats of = stats.tier(tier);
      boolean bounded = tier != Tier.FLASH && of.capacityBytes() > 0;
      String capacity = bounded ? Words.size(of.capacityBytes()) : "-";
      lines.add(tierRow(Words.tier(tier), Words.size(of.usedBytes()), capacity));
    }
    return lines;
  }

  private static String row(String label, String text) {
    return String.format("%-12s %s", label, text);
  }

  private static String tierRow(String tier, String used, String capacity) {
    return row(tier, String.format("%10s %10s", used, capacity));
  }

  private static String name(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
