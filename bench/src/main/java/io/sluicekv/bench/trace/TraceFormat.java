package io.sluicekv.bench.trace;

import java.util.List;

/** The columns and units of each kind of trace file. */
enum TraceFormat {
  MSR(
      "MSR Cambridge",
      1e7,
      1,
      1,
      List.of(
          Column.TIME,
          Column.HOST,
          Column.DEVICE,
          Column.OPERATION,
          Column.ADDRESS,
          Column.SIZE,
          Column.RESPONSE)),
  SPC(
      "UMass SPC",
      1,
      512,
      1,
      List.of(Column.DEVICE, Column.ADDRESS, Column.SIZE, Column.OPERATION, Column.TIME)),
  CLOUD_PHYSICS(
      "CloudPhysics",
      1,
      512,
      1,
      List.of(Column.VERSION, Column.TIME, Column.OPERATION, Column.SIZE, Column.ADDRESS)),
  DISKSIM(
      "DiskSim ASCII",
      1e3,
      512,
      512,
      List.of(Column.TIME, Column.DEVICE, Column.ADDRESS, Column.SIZE, Column.OPERATION));

  /** What a field means, and what headers call it. */
  enum Column {
    VERSION("version", "ver"),
    TIME("time", "timestamp", "ts", "arrival", "arrivaltime"),
    HOST("host", "hostname"),
    DEVICE("device", "disk", "disknumber", "asu", "dev", "devno", "devicenumber"),
    OPERATION("operation", "op", "opcode", "type", "flag", "flags", "rw"),
    ADDRESS("address", "offset", "lbn", "lba", "sector", "blkno", "block"),
    SIZE("size", "sectors", "bcount", "bytes", "length"),
    RESPONSE("response", "responsetime");

    final List<String> names;

    Column(String... names) {
      this.names = List.of(names);
    }

    String label() {
      return names.get(0);
    }
  }

  final String title;
  final double ticksPerSecond;
  final int addressUnitBytes;
  final int sizeUnitBytes;
  final List<Column> columns;

  TraceFormat(
      String title,
      double ticksPerSecond,
      int addressUnitBytes,
      int sizeUnitBytes,
      List<Column> columns) {
    this.title = title;
    this.ticksPerSecond = ticksPerSecond;
    this.addressUnitBytes = addressUnitBytes;
    this.sizeUnitBytes = sizeUnitBytes;
    this.columns = columns;
  }

  /** Tells the format from the shape of a record, which need not be valid. */
  static TraceFormat of(Fields record, char separator) throws BadLineException {
    if (record.count() >= 4) {
      if (record.is(3, "r") || record.is(3, "w")) {
        return record.count() >= 6 && !record.text(1).matches("\\d+") ? MSR : SPC;
      }
      if (record.text(3).matches("\\p{Alpha}.*")) {
        return record.count() >= 6 || !record.text(1).matches("\\d+") ? MSR : SPC;
      }
    }
    if (record.count() == MSR.columns.size() && record.numbers() < record.count()) {
      return MSR;
    }
    if (record.count() != 5) {
      throw new BadLineException(
          record.count()
              + " fields fit no known format: MSR Cambridge has 7; CloudPhysics, DiskSim"
              + " ASCII and UMass SPC have 5");
    }
    boolean scsiOpcode = record.text(2).matches("(?i)(0x)?[028a]?[8a]");
    boolean flagLast = record.text(4).matches("[01]");
    if (separator == Fields.SPACES || separator == '\t') {
      // DiskSim's third field is a sector, which can look like an opcode.
      boolean couldBeDiskSim = record.text(2).matches("\\d+") && record.text(4).length() <= 2;
      return scsiOpcode && !couldBeDiskSim ? CLOUD_PHYSICS : DISKSIM;
    }
    return flagLast && !scsiOpcode ? DISKSIM : CLOUD_PHYSICS;
  }

  boolean isWrite(Fields record, int field) throws BadLineException {
    return switch (this) {
      case MSR, SPC -> isWriteWord(record, field);
      case CLOUD_PHYSICS -> isScsiWrite(record, field);
      // The flags are a bit set, in which bit 0 marks a read.
      case DISKSIM -> (record.hex(field, "flag") & 1) == 0;
    };
  }

  private static boolean isWriteWord(Fields record, int field) throws BadLineException {
    if (record.is(field, "Write") || record.is(field, "w")) {
      return true;
    }
    if (record.is(field, "Read") || record.is(field, "r")) {
      return false;
    }
    throw record.bad(field, "operation", "is neither a read nor a write");
  }

  private static boolean isScsiWrite(Fields record, int field) throws BadLineException {
    return switch (record.hex(field, "operation")) {
      case 0x08, 0x28, 0xa8, 0x88 -> false;
      case 0x0a, 0x2a, 0xaa, 0x8a -> true;
      default -> throw record.bad(field, "operation", "is not a SCSI read (28) or write (2a)");
    };
  }
}
