package io.sluicekv.cli.rocks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sluicekv.InvalidArgumentException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The OPTIONS file that RocksDB keeps beside a database. It is read as text, because RocksDB's own
 * loader silently leaves out a comparator or merge operator whose code it does not have.
 */
final class SavedOptions {
  private static final String PREFIX = "OPTIONS-";
  private static final Pattern FAMILY = Pattern.compile("\\[CFOptions \"(.*)\"]");
  private static final Pattern SETTING =
      Pattern.compile(
          "(comparator|merge_operator|table_factory)=(?:\\{(?:.*;)?id=([^;}]+).*|(.+))");

  private SavedOptions() {}

  static Optional<Path> latestIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.matches(PREFIX + "[0-9]{1,18}"))
          .max(Comparator.comparingLong(name -> Long.parseLong(name.substring(PREFIX.length()))))
          .map(folder::resolve);
    }
  }

  static void refuseUnsupported(Path file) throws IOException {
    String family = "default";
    for (String line : new String(Files.readAllBytes(file), UTF_8).lines().toList()) {
      Matcher section = FAMILY.matcher(line.strip());
      Matcher setting = SETTING.matcher(line.strip());
      if (section.matches()) {
        family = section.group(1);
      } else if (setting.matches()) {
        check(family, setting.group(1), setting.group(setting.group(2) == null ? 3 : 2));
      }
    }
  }

  private static void check(String family, String setting, String name) {
    if (setting.equals("comparator") && !name.equals("leveldb.BytewiseComparator")) {
      throw refusal(family, "comparator " + name, "Sluice orders keys as unsigned bytes");
    }
    if (setting.equals("merge_operator") && !name.equals("nullptr")) {
      throw refusal(family, "merge operator " + name, "Sluice cannot run it");
    }
    if (setting.equals("table_factory") && !name.equals("BlockBasedTable")) {
      throw refusal(family, "table format " + name, "only block-based tables can be read in order");
    }
  }

  private static InvalidArgumentException refusal(String family, String what, String why) {
    return new InvalidArgumentException(
        "the column family '%s' uses the %s, and %s; copy it from the program that owns it"
            .formatted(family, what, why));
  }
}
