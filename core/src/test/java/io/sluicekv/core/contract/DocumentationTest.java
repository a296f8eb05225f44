package io.sluicekv.core.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluicekv.core.Sluice;
import java.io.IOException;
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
    List<String> examples = new ArrayList<>();
    for (String page : PAGES) {
      for (String example : blocks(page, "java")) {
        String open = "try (Store store = Sluice.open(Path.of(\"store-%d\"))) {%n%s}";
        examples.add(open.formatted(examples.size(), example));
      }
    }

    assertRuns(PROGRAM.formatted("", String.join("\n", examples)));
  }

  @Test
  void everyRecipeIsAValidOptionsFile() throws IOException {
    for (String recipe : blocks("docs/configuration.md", "json")) {
      Path file = Files.writeString(folder.resolve("recipe.json"), recipe);

      assertThat(Sluice.readOptions(file).fastTier()).isPresent();
    }
  }

  private static List<String> blocks(String page, String language) throws IOException {
    List<String> blocks =
        Pattern.compile("(?ms)^```" + language + "\\R(.*?)^```")
            .matcher(Files.readString(PROJECT.resolve(page)))
            .results()
            .map(block -> block.group(1))
            .toList();
    assertThat(blocks).as("%s examples in %s", language, page).isNotEmpty();
    return blocks;
  }

  private void assertRuns(String source) throws Exception {
    Path program = Files.writeString(folder.resolve("Examples.java"), source);
    ChildJvm.assertSucceeds(folder, "-XX:TieredStopAtLevel=1", program.toString());
  }
}
