package io.sluicekv.bench.trace;

import static io.sluicekv.bench.trace.Request.PAGE_BYTES;
import static java.util.stream.Collectors.joining;

import io.sluicekv.bench.trace.TraceFormat.Column;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns the records of one file into requests. */
final class RecordParser {
  private static final int DEVICE_SHIFT = 48;
  private static final int MOST_DEVICES = 1 << 14;
  private static final long MOST_OFFSET_BYTES = 1L << 59;
  private static final long MOST_REQUEST_BYTES = 1L << 32;

  private record Device(String host, long number) {}

  private final TraceFormat format;
  private final double ticksPerSecond;
  private final int[] fieldOf;
  private final int leastFields;
  private final int mostFields;
  private final Map<Device, Integer> devices = new HashMap<>();
  private String lastHost = "";
  private long lastNumber = -1;
  private long lastBasePage;

  private RecordParser(
      TraceFormat format, int[] fieldOf, int width, @Nullable Double ticksPerSecond) {
    this.format = format;
    this.fieldOf = fieldOf;
    this.ticksPerSecond = ticksPerSecond == null ? format.ticksPerSecond : ticksPerSecond;
    this.leastFields =
        1
            + format.columns.stream()
                .filter(column -> column != Column.RESPONSE)
                .mapToInt(this::field)
                .max()
                .orElseThrow();
    // Only SPC allows optional fields. Elsewhere one too many means that the others have shifted.
    this.mostFields = format == TraceFormat.SPC ? Integer.MAX_VALUE : width;
  }

  /**
   * Recognises the format by its first record; a header that names its columns gives their order.
   */
  static RecordParser of(
      List<String> header, Fields first, char separator, @Nullable Double ticksPerSecond)
      throws BadLineException {
    int[] named = new int[Column.values().length];
    Arrays.fill(named, -1);
    for (int i = header.size() - 1; i >= 0; i--) {
      String name = header.get(i).toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "");
      for (Column column : Column.values()) {
        if (column.names.contains(name)) {
          named[column.ordinal()] = i;
        }
      }
    }
    for (TraceFormat format : TraceFormat.values()) {
      if (fits(format, named, first)) {
        return new RecordParser(format, named, header.size(), ticksPerSecond);
      }
    }
    TraceFormat format = TraceFormat.of(first, separator);
    int[] positional = Arrays.stream(Column.values()).mapToInt(format.columns::indexOf).toArray();
    int width = Math.max(format.columns.size(), header.size());
    return new RecordParser(format, positional, width, ticksPerSecond);
  }

  private static boolean fits(TraceFormat format, int[] named, Fields first) {
    for (Column column : format.columns) {
      int field = named[column.ordinal()];
      if (column != Column.RESPONSE && (field < 0 || field >= first.count())) {
        return false;
      }
    }
    // SPC and DiskSim have the same columns, but only SPC spells the operation out.
    return format != TraceFormat.SPC
        || first.text(named[Column.OPERATION.ordinal()]).matches("\\D+");
  }

  TraceFormat format() {
    return format;
  }

  int devices() {
    return Math.max(1, devices.size());
  }

  Request parse(Fields record) throws BadLineException {
    if (record.count() < leastFields || record.count() > mostFields) {
      throw new BadLineException(
          "found %d field(s), but a record of %s is %s"
              .formatted(
                  record.count(),
                  format.title,
                  format.columns.stream().map(Column::label).collect(joining(", "))));
    }
    double ticks =
        format == TraceFormat.MSR
            ? record.whole(field(Column.TIME), "time")
            : record.decimal(field(Column.TIME), "time");
    boolean write = format.isWrite(record, field(Column.OPERATION));
    long offset =
        bytes(record, Column.ADDRESS, format.addressUnitBytes, MOST_OFFSET_BYTES, "512 PiB");
    long size = bytes(record, Column.SIZE, format.sizeUnitBytes, MOST_REQUEST_BYTES, "4 GiB");
    long first = offset / PAGE_BYTES;
    int pages = size == 0 ? 0 : (int) ((offset + size - 1) / PAGE_BYTES - first + 1);
    return new Request(ticks / ticksPerSecond, write, basePage(record) + first, pages);
  }

  private long bytes(Fields record, Column column, int unitBytes, long mostBytes, String most)
      throws BadLineException {
    long units = record.whole(field(column), column.label());
    if (units > mostBytes / unitBytes) {
      throw record.bad(field(column), column.label(), "is beyond " + most);
    }
    return units * unitBytes;
  }

  private long basePage(Fields record) throws BadLineException {
    if (format == TraceFormat.CLOUD_PHYSICS) {
      record.whole(field(Column.VERSION), "version");
      return 0;
    }
    long number = record.whole(field(Column.DEVICE), "device");
    boolean otherHost = format == TraceFormat.MSR && !record.is(field(Column.HOST), lastHost);
    if (otherHost || number != lastNumber) {
      lastHost = otherHost ? record.text(field(Column.HOST)).toLowerCase(Locale.ROOT) : lastHost;
      lastNumber = number;
      long index = devices.computeIfAbsent(new Device(lastHost, number), added -> devices.size());
      if (index >= MOST_DEVICES) {
        throw new BadLineException("the trace names more than " + MOST_DEVICES + " devices");
      }
      lastBasePage = index << DEVICE_SHIFT;
    }
    return lastBasePage;
  }

  private int field(Column column) {
    return fieldOf[column.ordinal()];
  }
}
