package io.sluicekv.bench.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HtmlReportTest {
  @Test
  void markupInAnyTextStaysText() {
    String text = "\"></script><marquee>&";
    String html =
        new HtmlReport(text)
            .heading(text)
            .note(text)
            .table(List.of(text), List.of(List.of(text)))
            .chart(Chart.bars(text, text, text, List.of(text)).series(text, 1))
            .toHtml();

    assertThat(html)
        .doesNotContain("<marquee")
        .contains("<p>&quot;&gt;&lt;/script&gt;&lt;marquee&gt;&amp;</p>");
  }

  @Test
  void theFileCarriesItsOwnChartLibrary(@TempDir Path dir) throws IOException {
    Path file = dir.resolve("new/report.html");
    new HtmlReport("t").write(file);

    assertThat(Files.readString(file))
        .contains("Apache Software Foundation")
        .doesNotContain("<script src", "<link");
  }

  @Test
  void valuesThatAreNotFiniteLeaveGaps() {
    Chart chart =
        Chart.lines("t", "x", "y").series("s", new double[] {1, 2}, new double[] {3, Double.NaN});

    assertThat(chart.toJson()).contains("[[1.0,3.0],[2.0,null]]");
  }

  @Test
  void aSeriesMustMatchItsCategories() {
    assertThatThrownBy(() -> Chart.bars("t", "x", "y", List.of("a", "b")).series("s", 1))
        .hasMessage("series 's' has 1 values, expected 2");
  }
}
