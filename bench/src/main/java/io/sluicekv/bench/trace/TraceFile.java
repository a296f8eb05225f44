package io.sluicekv.bench.trace;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A trace in a file. Blank lines, comments, titles and headers are skipped; nothing else is. */
final class TraceFile implements Trace {
  private static final int MOST_TITLE_LINES = 10;
  private static final int LEAST_NUMBERS_IN_A_RECORD = 3;

  private final Path file;
  private final TraceText text;
  private final @Nullable Double ticksPerSecond;
  private final Fields fields = new Fields();
  private List<String> header = List.of();
  private @Nullable RecordParser parser;
  private char separator;
  private int titleLines;
  private long firstTitleLine;
  private long remaining;
  private boolean touchedAPage;

  private TraceFile(Path file, TraceText text, long mostRequests, @Nullable Double ticksPerSecond) {
    this.file = file;
    this.text = text;
    this.remaining = mostRequests;
    this.ticksPerSecond = ticksPerSecond;
  }

  static Trace open(Path file, long mostRequests, @Nullable Double ticksPerSecond) {
    if (!Files.exists(file)) {
      throw new IllegalArgumentException(
          file + ": no such file (built-in traces: synthetic-a to synthetic-d)");
    }
    if (Files.isDirectory(file)) {
      throw new IllegalArgumentException(file + ": this is a folder; name a trace file");
    }
    try {
      return new TraceFile(file, TraceText.open(file), mostRequests, ticksPerSecond);
    } catch (IOException e) {
      throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
    }
  }

  @Override
  public @Nullable Request next() {
    Request request;
    try {
      request = remaining-- > 0 ? read() : null;
    } catch (BadLineException | IOException e) {
      throw new IllegalArgumentException(
          file + ", line " + text.lineNumber() + ": " + e.getMessage(), e);
    }
    if (titleLines > MOST_TITLE_LINES || request == null && parser == null && titleLines > 0) {
      throw new IllegalArgumentException(
          file
              + ", line "
              + firstTitleLine
              + ": no request here or below; expected a trace in MSR"
              + " Cambridge, CloudPhysics, DiskSim ASCII or UMass SPC format");
    }
    if (request == null && !touchedAPage) {
      throw new IllegalArgumentException(file + ": the trace has no request that touches a page");
    }
    touchedAPage |= request != null && request.pages() > 0;
    return request;
  }

  @Override
  public String format() {
    return parser == null ? "unknown" : parser.format().title;
  }

  @Override
  public int devices() {
    return parser == null ? 1 : parser.devices();
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  private @Nullable Request read() throws IOException, BadLineException {
    for (String line; titleLines <= MOST_TITLE_LINES && (line = text.nextLine()) != null; ) {
      if (parser == null) {
        separator = Fields.separatorOf(line);
      }
      fields.split(line, separator);
      if (fields.count() == 0 || fields.isComment() && !isHeader()) {
        continue;
      }
      if (parser == null && isTitle()) {
        header = texts();
        firstTitleLine = titleLines++ == 0 ? text.lineNumber() : firstTitleLine;
        continue;
      }
      if (parser == null) {
        parser = RecordParser.of(header, fields, separator, ticksPerSecond);
        // Columns that are aligned with tabs may have several between them.
        separator =
            separator == '\t' && parser.format() == TraceFormat.DISKSIM ? Fields.SPACES : separator;
      }
      try {
        return parser.parse(fields);
      } catch (BadLineException e) {
        // Files that were joined repeat their header.
        if (!texts().equals(header)) {
          throw e;
        }
      }
    }
    return null;
  }

  /** Whether a line with a comment sign, such as "#time,op,...", may name the columns. */
  private boolean isHeader() {
    return parser == null
        && separator != Fields.SPACES
        && fields.count() >= 5
        && fields.numbers() == 0;
  }

  /** Whether a line above the first record is words, and not a record that has gone wrong. */
  private boolean isTitle() {
    return fields.numbers() == 0
        || fields.numbers() < LEAST_NUMBERS_IN_A_RECORD && !fields.text(0).matches("[-+.\\d]+")
        || separator == Fields.SPACES && fields.text(0).matches("\\p{L}.*") && fields.count() != 5;
  }

  private List<String> texts() {
    return IntStream.range(0, fields.count()).mapToObj(fields::text).toList();
  }
}
