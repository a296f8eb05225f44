package io.sluicekv.bench.compare;

import io.sluicekv.bench.compare.Report.Opening;
import io.sluicekv.bench.compare.Report.Row;
import io.sluicekv.bench.support.Durations;
import io.sluicekv.bench.support.Sizes;
import io.sluicekv.bench.support.TextTable;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A {@link Report} for the terminal. A dash stands for a figure that does not apply. */
final class ReportText {
  private ReportText() {}

  static String of(Report report) {
    return String.join("\n", heading(report), speed(report), resources(report), opening(report));
  }

  private static String heading(Report report) {
    Plan plan = report.plan();
    return String.format(
            Locale.ROOT,
            "%,d keys, values of %s, memory %s, durability %s, compression %s%s%n%s%n",
            plan.keys(),
            Sizes.format(plan.valueBytes()),
            Sizes.format(plan.memoryBytes()),
            plan.durability().name().toLowerCase(Locale.ROOT),
            plan.compression().name().toLowerCase(Locale.ROOT),
            extras(report),
            report.machine())
        + "Figures are medians over the runs. 'vs rocks' is against the better of rocksdb and"
        + " blobdb.\n";
  }

  private static String extras(Report report) {
    Plan plan = report.plan();
    return (plan.directIo() ? ", direct I/O" : "")
        + (plan.fastTierBytes() > 0 ? ", fast tier " + Sizes.format(plan.fastTierBytes()) : "")
        + (plan.peerExtraCacheBytes() > 0
            ? ", peers' extra cache " + Sizes.format(plan.peerExtraCacheBytes())
            : "")
        + (plan.peerMappedReads() ? ", peers' reads mapped" : "")
        + (report.pacedRate() != null ? number(", paced at %,.0f ops/s", report.pacedRate()) : "");
  }

  private static String speed(Report report) {
    TextTable table =
        new TextTable(
            "workload,threads,engine,ops/s,min,max,vs rocks,vs lmdb,p50,p99,p99.9,longest"
                .split(","));
    for (Row row : report.rows()) {
      table.row(
          row.workload(),
          row.threads(),
          row.engine(),
          number("%,.0f", row.opsPerSecond()),
          number("%,.0f", row.minOpsPerSecond()),
          number("%,.0f", row.maxOpsPerSecond()),
          number("%.2fx", row.ratioToRocksDb()),
          number("%.2fx", row.ratioToLmdb()),
          time(row, Metric.P50_NANOS),
          time(row, Metric.P99_NANOS),
          time(row, Metric.P999_NANOS),
          time(row, Metric.LONGEST_PAUSE_NANOS));
    }
    return table.toString();
  }

  private static String resources(Report report) {
    TextTable table =
        new TextTable(
            "workload,threads,engine,written,per byte,live,peak disk,idle disk,anonymous,mapped"
                .split(","));
    for (Row row : report.rows()) {
      table.row(
          row.workload(),
          row.threads(),
          row.engine(),
          size(row, Metric.OS_BYTES_WRITTEN),
          number("%.2f", row.median().get(Metric.WRITE_AMPLIFICATION)),
          size(row, Metric.LIVE_BYTES),
          disk(row, Metric.PEAK_DISK_BYTES),
          disk(row, Metric.IDLE_DISK_BYTES),
          size(row, Metric.PEAK_ANONYMOUS_BYTES),
          size(row, Metric.PEAK_MAPPED_BYTES));
    }
    return table.toString();
  }

  private static String opening(Report report) {
    TextTable table = new TextTable("engine", "open empty", "reopen");
    for (Opening each : report.openings()) {
      table.row(
          each.engine(),
          Durations.format(each.openEmptyNanos()),
          Durations.format(each.reopenNanos()));
    }
    return table.toString();
  }

  private static String disk(Row row, Metric metric) {
    Double bytes = row.median().get(metric);
    Double live = row.median().get(Metric.LIVE_BYTES);
    return size(row, metric)
        + (bytes == null || live == null ? "" : number(" %.2fx", bytes / live));
  }

  private static String size(Row row, Metric metric) {
    Double bytes = row.median().get(metric);
    return bytes == null ? "-" : Sizes.format(bytes.longValue());
  }

  private static String time(Row row, Metric metric) {
    Double nanos = row.median().get(metric);
    return nanos == null ? "-" : Durations.format(nanos);
  }

  private static String number(String pattern, @Nullable Double value) {
    return value == null ? "-" : String.format(Locale.ROOT, pattern, value);
  }
}
