package io.sluicekv.tier.backup;

import io.sluicekv.tier.io.FileHeader;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names one backup log, and heads each of its files. A log is written by one opening of a store and
 * never continued, so within it a sequence number has one meaning.
 *
 * @param logId a random number, which also salts the checks of the log's frames
 */
public record LogIdentity(UUID storeId, long session, long logId) {
  private static final Pattern NAME =
      Pattern.compile("backup-([0-9a-f]{16})(\\.buffer|-[0-9]+\\.segment)");

  static LogIdentity of(FileHeader header) {
    return new LogIdentity(header.storeId(), header.first(), header.second());
  }

  /** Returns the log that a file belongs to, going by its name. */
  static OptionalLong logIdOf(String fileName) {
    Matcher name = NAME.matcher(fileName);
    return name.matches()
        ? OptionalLong.of(HexFormat.fromHexDigitsToLong(name.group(1)))
        : OptionalLong.empty();
  }

  static boolean isSegment(Path file) {
    return file.toString().endsWith(".segment");
  }

  byte[] header(String magic) {
    return new FileHeader(storeId, session, logId).encode(magic);
  }

  Path buffer(Path folder) {
    return folder.resolve(prefix() + ".buffer");
  }

  Path segment(Path folder, int number) {
    return folder.resolve(prefix() + "-" + number + ".segment");
  }

  private String prefix() {
    return "backup-" + HexFormat.of().toHexDigits(logId);
  }
}
