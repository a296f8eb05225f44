package io.sluicekv.cli;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how keys and values are spelled. */
final class EncodingOptions {
  private static final char REPLACEMENT_CHARACTER = 0xfffd;

  @Option(
      names = {"-e", "--encoding"},
      paramLabel = "NAME",
      description = "Of keys and values: ${COMPLETION-CANDIDATES}. Default: text (UTF-8).")
  private Encoding both = Encoding.TEXT;

  @Option(names = "--key-encoding", paramLabel = "NAME", description = "Of keys alone.")
  private @Nullable Encoding keys;

  @Option(names = "--value-encoding", paramLabel = "NAME", description = "Of values alone.")
  private @Nullable Encoding values;

  Encoding keys() {
    return Objects.requireNonNullElse(keys, both);
  }

  Encoding values() {
    return Objects.requireNonNullElse(values, both);
  }

  byte[] key(String argument) {
    return keys().decode(intact(argument, "key"), "key");
  }

  byte[] value(String argument) {
    return values().decode(intact(argument, "value"), "value");
  }

  // The JVM has already replaced each byte of an argument that it could not decode.
  private static String intact(String argument, String what) {
    if (argument.indexOf(REPLACEMENT_CHARACTER) >= 0) {
      throw CommandFailure.badInput(
          "the " + what + " is not text in this locale; give it with --" + what + "-encoding hex");
    }
    return argument;
  }
}
