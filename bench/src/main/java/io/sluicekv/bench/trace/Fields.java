package io.sluicekv.bench.trace;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.regex.Pattern;

/** One line cut into fields, without padding or quotes. Reused from line to line, for speed. */
final class Fields {
  static final char SPACES = ' ';

  private static final int MOST_SHOWN = 40;
  private static final int MOST_DIGITS = 18;
  private static final Pattern DECIMAL =
      Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,2})?");
  private static final Pattern ZERO_FRACTION = Pattern.compile("[.,](0|00|0000+)");
  private static final Pattern SPREADSHEET_ERROR = Pattern.compile("#([A-Z/0]+[!?]|N/A)");

  private String line = "";
  private int[] starts = new int[8];
  private int[] ends = new int[8];
  private int count;

  /** Returns the separator that a line seems to use. */
  static char separatorOf(String line) {
    for (char candidate : new char[] {';', '\t', '|', ','}) {
      if (line.strip().chars().filter(c -> c == candidate).count() >= 3) {
        return candidate;
      }
    }
    return line.indexOf(',') >= 0 ? ',' : SPACES;
  }

  void split(String text, char separator) {
    line = text;
    count = 0;
    for (int from = 0; from < line.length(); ) {
      int to = separator == SPACES ? nextSpace(from) : line.indexOf(separator, from);
      to = to < 0 ? line.length() : to;
      add(from, to);
      if (separator == SPACES && isEmpty(count - 1)) {
        count--;
      }
      from = to + 1;
    }
    while (count > 0 && isEmpty(count - 1)) {
      count--;
    }
  }

  /** Returns the number of fields up to the last that is not empty. */
  int count() {
    return count;
  }

  boolean isComment() {
    return !isEmpty(0)
        && line.charAt(starts[0]) == '#'
        && !SPREADSHEET_ERROR.matcher(text(0)).matches();
  }

  String text(int field) {
    return line.substring(starts[field], ends[field]);
  }

  boolean is(int field, String word) {
    return ends[field] - starts[field] == word.length()
        && line.regionMatches(true, starts[field], word, 0, word.length());
  }

  /** Returns how many fields begin with a digit. */
  int numbers() {
    int numbers = 0;
    for (int i = 0; i < count; i++) {
      numbers += !isEmpty(i) && isDigit(line.charAt(starts[i])) ? 1 : 0;
    }
    return numbers;
  }

  long whole(int field, String name) throws BadLineException {
    long value = 0;
    int at = starts[field];
    for (; at < ends[field] && isDigit(line.charAt(at)); at++) {
      value = value * 10 + line.charAt(at) - '0';
    }
    // 512.0 is what a data frame makes of 512; 512.000 may be a grouped 512000.
    if (at == starts[field]
        || at < ends[field] && !ZERO_FRACTION.matcher(line).region(at, ends[field]).matches()) {
      return exactWithExponent(field, name);
    }
    if (at - starts[field] > MOST_DIGITS) {
      throw bad(field, name, "is too large");
    }
    return value;
  }

  double decimal(int field, String name) throws BadLineException {
    double digits = 0;
    double scale = 0;
    int at = starts[field];
    for (; at < ends[field]; at++) {
      char c = line.charAt(at);
      if (isDigit(c)) {
        digits = digits * 10 + (c - '0');
        scale *= 10;
      } else if ((c == '.' || c == ',') && scale == 0 && at > starts[field]) {
        scale = 1;
      } else {
        break;
      }
    }
    if (at == ends[field] && !isEmpty(field) && at - starts[field] <= MOST_SHOWN) {
      return digits / Math.max(scale, 1);
    }
    if (!DECIMAL.matcher(text(field)).matches()) {
      throw bad(field, name, "is not a number from 0 up");
    }
    return Double.parseDouble(text(field));
  }

  int hex(int field, String name) throws BadLineException {
    int from = starts[field] + (line.regionMatches(true, starts[field], "0x", 0, 2) ? 2 : 0);
    int value = 0;
    boolean valid = from < ends[field] && ends[field] - from < 8;
    for (int at = from; valid && at < ends[field]; at++) {
      int digit = Character.digit(line.charAt(at), 16);
      valid = digit >= 0;
      value = value * 16 + digit;
    }
    if (!valid) {
      throw bad(field, name, "is not a hexadecimal number");
    }
    return value;
  }

  BadLineException bad(int field, String name, String why) {
    if (isEmpty(field)) {
      return new BadLineException(name + " is empty");
    }
    String value = text(field).replaceAll("\\p{C}", "?");
    String shown = value.length() > MOST_SHOWN ? value.substring(0, MOST_SHOWN) + "..." : value;
    return new BadLineException(name + " '" + shown + "' " + why);
  }

  /** Reads 4.096E+03, but not the 1.28166E+17 to which a spreadsheet rounds an 18-digit time. */
  private long exactWithExponent(int field, String name) throws BadLineException {
    String text = text(field);
    if (!DECIMAL.matcher(text).matches() || !text.matches(".*[eE].*")) {
      throw bad(field, name, "is not a whole number from 0 up, in plain digits");
    }
    BigDecimal number = new BigDecimal(text);
    if (number.scale() < 0) {
      throw bad(field, name, "has lost its last digits; export it again in plain digits");
    }
    try {
      return number.longValueExact();
    } catch (ArithmeticException e) {
      throw bad(field, name, "is not a whole number, or is too large");
    }
  }

  private boolean isEmpty(int field) {
    return starts[field] == ends[field];
  }

  private int nextSpace(int from) {
    int at = from;
    while (at < line.length() && !isSpace(line.charAt(at))) {
      at++;
    }
    return at;
  }

  private void add(int from, int to) {
    if (count == starts.length) {
      starts = Arrays.copyOf(starts, 2 * count);
      ends = Arrays.copyOf(ends, 2 * count);
    }
    while (from < to && isPadding(line.charAt(from))) {
      from++;
    }
    while (from < to && isPadding(line.charAt(to - 1))) {
      to--;
    }
    starts[count] = from;
    ends[count++] = to;
  }

  private static boolean isPadding(char c) {
    return c == '"' || isSpace(c);
  }

  /** Takes in byte-order marks, wherever joining files has left them, and DOS's end of file. */
  private static boolean isSpace(char c) {
    return c <= ' ' || c == '\u00a0' || c == '\ufeff';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
