package io.sluicekv.cli.load;

import io.sluicekv.InvalidArgumentException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/**
 * Where a table starts in its file, what separates its columns, and which two are wanted.
 *
 * @param firstRow the header, or without one the first record, which sets the table's width
 */
record TableLayout(
    CSVFormat dialect, Start start, Row firstRow, boolean hasHeader, int keyAt, int valueAt) {
  private static final int MOST_TITLE_LINES = 100;
  private static final Pattern LINE = Pattern.compile("([^\r\n]*)(\r\n|\r|\n|$)");

  /** The start of a line, as an offset into the text and as a line number. */
  record Start(int offset, int line, String text) {
    String excerpt() {
      return text.length() > 120 ? text.substring(0, 120) + "..." : text;
    }
  }

  /** Finds the first line that, split in one of the dialects, names both columns. */
  static TableLayout byHeader(TextInput text, List<CSVFormat> dialects, Column key, Column value)
      throws IOException {
    String head = text.head();
    List<Start> starts = starts(head);
    for (Start start : starts) {
      for (CSVFormat dialect : dialects) {
        Row header = rowAt(head, start, dialect.builder().setIgnoreSurroundingSpaces(true).get());
        if (!places(header, key).isEmpty() && !places(header, value).isEmpty()) {
          int keyAt = onlyPlace(header, key, text, start);
          int valueAt = onlyPlace(header, value, text, start);
          noteDoubts(text, starts.subList(0, starts.indexOf(start)), start, dialect);
          return new TableLayout(dialect, start, header, true, keyAt, valueAt);
        }
      }
    }
    text.requireWholeHead();
    Start widest = starts.get(0);
    for (Start start : starts.subList(0, Math.min(10, starts.size()))) {
      widest = width(head, start, dialects) > width(head, widest, dialects) ? start : widest;
    }
    throw text.malformed(
        widest.line(),
        ("no header names the columns '%s' and '%s'; this line reads \"%s\"; choose columns with"
                + " --key-column and --value-column, or use --no-header or --delimiter")
            .formatted(key.name(), value.name(), widest.excerpt()));
  }

  /** Takes the one dialect that gives the first record both numbered columns. */
  static TableLayout byNumber(TextInput text, List<CSVFormat> dialects, Column key, Column value)
      throws IOException {
    String head = text.head();
    Start start = starts(head).get(0);
    int keyAt = number(key) - 1;
    int valueAt = number(value) - 1;
    List<CSVFormat> fitting =
        dialects.size() == 1
            ? dialects
            : dialects.stream()
                .filter(each -> rowAt(head, start, each).size() > Math.max(keyAt, valueAt))
                .toList();
    if (fitting.size() != 1) {
      text.requireWholeHead();
      throw text.malformed(
          start.line(),
          fitting.isEmpty()
              ? "the row has too few columns; name what separates them with --delimiter"
              : "more than one character could separate the columns; choose with --delimiter");
    }
    CSVFormat dialect = fitting.get(0);
    return new TableLayout(dialect, start, rowAt(head, start, dialect), false, keyAt, valueAt);
  }

  private static void noteDoubts(
      TextInput text, List<Start> above, Start header, CSVFormat dialect) {
    if (above.stream().anyMatch(line -> !line.text().startsWith("sep="))) {
      text.note("the header is on line " + header.line() + "; what is above it is skipped");
    }
    String spaced = dialect.getDelimiterString() + " ";
    if (header.text().contains(spaced)) {
      text.note(
          "spaces at the start of a cell are kept; if they only follow the delimiter, use --delimiter '"
              + spaced
              + "'");
    }
  }

  private static List<Start> starts(String head) {
    List<Start> starts = new ArrayList<>();
    Matcher lines = LINE.matcher(head);
    for (int line = 1; starts.size() <= MOST_TITLE_LINES && lines.find(); line++) {
      if (!lines.group(1).isBlank()) {
        starts.add(new Start(lines.start(), line, lines.group(1)));
      }
    }
    return starts;
  }

  private static Row rowAt(String head, Start start, CSVFormat dialect) {
    try (CSVParser parser = CSVParser.parse(head.substring(start.offset()), dialect)) {
      Iterator<CSVRecord> records = parser.iterator();
      return new Row(records.hasNext() ? records.next().toList() : List.of());
    } catch (IOException | UncheckedIOException e) {
      // A title need not be well-formed, nor a row in a dialect that is not its own.
      return new Row(List.of());
    }
  }

  private static int width(String head, Start start, List<CSVFormat> dialects) {
    return dialects.stream().mapToInt(each -> rowAt(head, start, each).width()).max().orElse(0);
  }

  private static List<Integer> places(Row header, Column column) {
    return IntStream.range(0, header.size())
        .filter(i -> column.isHeadedBy(header.get(i)))
        .boxed()
        .toList();
  }

  private static int onlyPlace(Row header, Column column, TextInput text, Start start) {
    List<Integer> places = places(header, column);
    if (places.size() > 1) {
      throw text.malformed(
          start.line(),
          "columns %d and %d are both named '%s'; rename one"
              .formatted(places.get(0) + 1, places.get(1) + 1, column.name()));
    }
    return places.get(0);
  }

  private static int number(Column column) {
    if (!column.name().matches("[1-9][0-9]{0,5}")) {
      throw new InvalidArgumentException(
          "with --no-header, " + column.option() + " takes a column's number, from 1");
    }
    return Integer.parseInt(column.name());
  }
}
