package io.sluicekv.bench.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SupportTest {
  @TempDir Path home;

  @ParameterizedTest
  @CsvSource({"100,100,100 B", "16KiB,16384,16 KiB", "1.5GiB,1610612736,1.5 GiB"})
  void sizesAreReadAndWritten(String text, long bytes, String written) {
    assertThat(new Sizes().convert(text)).isEqualTo(bytes);
    assertThat(Sizes.format(bytes)).isEqualTo(written);
  }

  @ParameterizedTest
  @CsvSource({"2,PT2S", "250ms,PT0.25S", "1.5m,PT90S", "1d,PT24H"})
  void durationsAreRead(String text, Duration expected) {
    assertThat(new Durations().convert(text)).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-1", "ten", "5 parsecs", "99999999999999999999"})
  void nonsenseIsRefusedByName(String text) {
    assertThatThrownBy(() -> new Sizes().convert(text)).hasMessageContaining(text);
    assertThatThrownBy(() -> new Durations().convert(text)).hasMessageContaining(text);
  }

  @Test
  void tablesAlignFiguresRightAndDefuseControlCharacters() {
    assertThat(new TextTable("name", "n").row("a\u001b[2J", 5).row("b", 120))
        .hasToString("name     n\na?[2J    5\nb      120\n");
  }

  @Test
  void aScratchFolderTakesOnlyItsOwnFilesWithIt() throws IOException {
    Path users = Files.writeString(home.resolve("mine.txt"), "keep");
    try (ScratchFolder scratch = ScratchFolder.in(home)) {
      Files.createDirectories(scratch.path().resolve("a/b"));
      Files.createSymbolicLink(scratch.path().resolve("a/link"), home);
      Files.writeString(scratch.annex(home).resolve("data"), "gone");
    }

    assertThat(home.toFile().list()).containsExactly("mine.txt");
    assertThat(users).hasContent("keep");
  }

  @Test
  void anOutputThatCannotBeWrittenIsRefusedBeforehand() throws IOException {
    Path file = Files.writeString(home.resolve("file"), "");

    assertThatThrownBy(() -> OutputFiles.prepare(home)).hasMessageContaining("is a folder");
    assertThatThrownBy(() -> OutputFiles.prepare(file.resolve("out.json")))
        .hasMessageContaining("cannot make the folder");
  }
}
