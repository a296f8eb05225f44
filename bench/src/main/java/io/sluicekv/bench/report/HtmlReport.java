package io.sluicekv.bench.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * One HTML file with headings, notes, tables and charts, in the order they are added. Every string
 * is shown as text, never as markup.
 */
public final class HtmlReport {
  private static final String ECHARTS_POM =
      "/META-INF/maven/org.webjars.npm/echarts/pom.properties";
  private static final String ECHARTS =
      "/META-INF/resources/webjars/echarts/%s/dist/echarts.common.min.js";
  private static final Pattern NUMERIC_CELL = Pattern.compile("[-+]?\\d.{0,20}|-?|n/a");
  private static final String PAGE =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy"
        content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
      <title>%1$s</title>
      <style>%2$s</style>
      </head>
      <body>
      <main>
      <h1>%1$s</h1>
      %3$s</main>
      <script>%4$s</script>
      <script>%5$s</script>
      </body>
      </html>
      """;

  private final String title;
  private final StringBuilder body = new StringBuilder();

  /** Starts an empty report. */
  public HtmlReport(String title) {
    this.title = title;
  }

  /** Starts a section. */
  public HtmlReport heading(String text) {
    body.append("<h2>").append(escape(text)).append("</h2>\n");
    return this;
  }

  /** Adds a paragraph. */
  public HtmlReport note(String text) {
    body.append("<p>").append(escape(text)).append("</p>\n");
    return this;
  }

  /** Adds a table. Columns of numbers are aligned to the right. */
  public HtmlReport table(List<String> header, List<List<String>> rows) {
    List<Boolean> numeric =
        IntStream.range(0, header.size()).mapToObj(column -> isNumeric(rows, column)).toList();
    body.append("<div class=\"table\"><table>\n<thead>");
    appendRow("th", header, numeric);
    body.append("</thead><tbody>\n");
    rows.forEach(row -> appendRow("td", row, numeric));
    body.append("</tbody></table></div>\n");
    return this;
  }

  /** Adds a chart as it is now. Charts that follow each other share a row where there is room. */
  public HtmlReport chart(Chart chart) {
    body.append("<figure><figcaption>")
        .append(escape(chart.title()))
        .append("</figcaption><div role=\"img\" aria-label=\"")
        .append(escape(chart.title()))
        .append("\" data-chart=\"")
        .append(escape(chart.toJson()))
        .append("\"></div></figure>\n");
    return this;
  }

  /** Writes the report, creating missing folders and replacing an existing file. */
  public void write(Path file) throws IOException {
    Path folder = file.toAbsolutePath().getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    Files.write(file, toHtml().getBytes(UTF_8));
  }

  String toHtml() {
    try (InputStream pom = open(ECHARTS_POM)) {
      Properties webjar = new Properties();
      webjar.load(pom);
      String library = read(ECHARTS.formatted(webjar.getProperty("version")));
      return PAGE.formatted(escape(title), read("report.css"), body, library, read("report.js"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void appendRow(String tag, List<String> cells, List<Boolean> numeric) {
    body.append("<tr>");
    for (int i = 0; i < cells.size(); i++) {
      String alignment = i < numeric.size() && numeric.get(i) ? " class=\"number\"" : "";
      body.append("<%1$s%2$s>%3$s</%1$s>".formatted(tag, alignment, escape(cells.get(i))));
    }
    body.append("</tr>\n");
  }

  private static boolean isNumeric(List<List<String>> rows, int column) {
    return rows.stream()
        .allMatch(row -> column >= row.size() || NUMERIC_CELL.matcher(row.get(column)).matches());
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  private static String read(String resource) throws IOException {
    try (InputStream in = open(resource)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static InputStream open(String resource) throws IOException {
    InputStream in = HtmlReport.class.getResourceAsStream(resource);
    if (in == null) {
      throw new IOException(resource + " is not on the class path");
    }
    return in;
  }
}
