package io.sluicekv.cli;

import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Option;

/** The option that turns a command's result into JSON. */
final class JsonOption {
  @Option(names = "--json", description = "Print the result as JSON.")
  private boolean wanted;

  boolean isWanted() {
    return wanted;
  }

  /** Prints {@code facts} as one JSON object, or else {@code lines} for people. */
  void print(Console console, Facts facts, Iterable<String> lines) throws IOException {
    if (wanted) {
      print(console, facts.toMap());
    } else {
      for (String line : lines) {
        console.println(Printable.line(line));
      }
    }
  }

  static void print(Console console, Map<String, Object> object) throws IOException {
    try (Json json = new Json(console.out())) {
      json.writeLine(object);
    }
  }
}
