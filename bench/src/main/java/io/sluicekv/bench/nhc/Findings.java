package io.sluicekv.bench.nhc;

import io.sluicekv.bench.report.Chart;
import io.sluicekv.bench.report.HtmlReport;
import io.sluicekv.bench.support.Json;
import io.sluicekv.bench.support.TextTable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Sends each experiment's results to the terminal at once, and keeps them for the two files. */
final class Findings {
  private final PrintWriter out;
  private final Map<String, Object> json = new LinkedHashMap<>();
  private final HtmlReport html = new HtmlReport("Classic and non-hierarchical caching in Sluice");

  Findings(PrintWriter out) {
    this.out = out;
    String note =
        "Figures marked emulated come from the real engine on emulated devices, each pair slowed"
            + " until its fast device reads 50 MB/s. No figure here is from Optane hardware.";
    json.put("note", note);
    html.note(note);
    out.println(note);
    out.flush();
  }

  static String count(double value) {
    return String.format(Locale.ROOT, "%,.0f", value);
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }

  static String decimal(double value) {
    return String.format(Locale.ROOT, "%.2f", value);
  }

  /** Returns a constant as it is written in options: {@code write-back}. */
  static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  void add(String jsonKey, List<?> rows, String heading, String note, TextTable table) {
    json.put(jsonKey, rows);
    html.heading(heading).note(note).table(table.header(), table.rows());
    out.printf("%n%s%n%s", heading, table);
    out.flush();
  }

  void chart(Chart chart) {
    html.chart(chart);
  }

  /** Charts throughput, latency and the admit values over time, with a line for each run. */
  void timelines(Map<String, List<Clients.Tick>> runs) {
    timeline("Throughput (emulated)", "reads a second", runs, Clients.Tick::opsPerSecond);
    timeline("Mean latency (emulated)", "microseconds", runs, Clients.Tick::meanMicros);
    timeline("load_admit", "share of hits left to the cache", runs, Clients.Tick::loadAdmit);
    timeline("data_admit", "1 while misses are admitted", runs, tick -> tick.dataAdmit() ? 1 : 0);
  }

  void write(@Nullable Path jsonFile, Path htmlFile) throws IOException {
    if (jsonFile != null) {
      Json.write(jsonFile, json);
    }
    html.write(htmlFile);
    out.printf("%nReport: %s%n", htmlFile);
    out.flush();
  }

  private void timeline(
      String title,
      String unit,
      Map<String, List<Clients.Tick>> runs,
      ToDoubleFunction<Clients.Tick> value) {
    Chart chart = Chart.lines(title, "seconds", unit);
    runs.forEach(
        (name, ticks) ->
            chart.series(
                name,
                ticks.stream().mapToDouble(Clients.Tick::seconds).toArray(),
                ticks.stream().mapToDouble(value).toArray()));
    html.chart(chart);
  }
}
