package io.sluicekv.core.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.core.Sluice;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the examples in the manual, in a JVM whose working folder is a scratch one. */
class DocumentationTest {
  private static final Path PROJECT = Path.of("..");
  private static final List<String> PAGES =
      List.of("docs/api.md", "docs/configuration.md", "docs/salvage.md");
  private static final Pattern IMPORT = Pattern.compile("(?m)^import .*;$");
  private static final String PROGRAM =
      """
      import static java.nio.charset.StandardCharsets.UTF_8;
      import io.sluicekv.*;
      import io.sluicekv.core.*;
      import java.nio.*;
      import java.nio.file.*;
      import java.time.*;
      import java.util.*;
      import java.util.concurrent.*;
      %s
      class Examples {
        static byte[] bytes(String text) { return text.getBytes(UTF_8); }
        public static void main(String[] arguments) throws Exception {
      %s
        }
      }
      """;

  @TempDir Path folder;

  @Test
  void everyJavaExampleRuns() throws Exception {
    List<String> imports = new ArrayList<>();
    List<String> snippets = new ArrayList<>();
    for (String example : javaExamples()) {
      if (example.contains("void main(")) {
        assertRuns(example);
        continue;
      }
      IMPORT.matcher(example).results().forEach(line -> imports.add(line.group()));
      String open = "try (Store store = Sluice.open(Path.of(\"" + snippets.size() + "\")))";
      String body = IMPORT.matcher(example).replaceAll("");
      snippets.add((body.contains(" store = ") ? "" : open) + " {\n" + body + "}");
    }

    assertThat(snippets).isNotEmpty();
    assertRuns(PROGRAM.formatted(String.join("\n", imports), String.join("\n", snippets)));
  }

  @Test
  void everyRecipeIsAValidOptionsFile() throws IOException {
    List<String> recipes = blocks("docs/configuration.md", "json");
    assertThat(recipes).isNotEmpty();
    for (String recipe : recipes) {
      Path file = Files.writeString(folder.resolve("recipe.json"), recipe);

      assertThat(Sluice.readOptions(file).fastTier()).isPresent();
    }
  }

  /** Returns those of the pages above, and of the README and the other pages at the root. */
  private static List<String> javaExamples() throws IOException {
    List<String> pages = new ArrayList<>(PAGES);
    try (DirectoryStream<Path> atRoot = Files.newDirectoryStream(PROJECT, "*.md")) {
      atRoot.forEach(page -> pages.add(page.getFileName().toString()));
    }
    List<String> examples = new ArrayList<>();
    for (String page : pages) {
      examples.addAll(blocks(page, "java"));
    }
    return examples;
  }

  private static List<String> blocks(String page, String language) throws IOException {
    return Pattern.compile("(?ms)^```" + language + "\\R(.*?)^```")
        .matcher(Files.readString(PROJECT.resolve(page)))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private void assertRuns(String source) throws Exception {
    Path program = Files.writeString(folder.resolve("Examples.java"), source);
    ChildJvm.assertSucceeds(folder, "-XX:TieredStopAtLevel=1", program.toString());
  }
}
