package io.sluicekv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.HexFormat;

/** Makes bytes and text safe to show: what a terminal would obey becomes {@code \xNN}. */
final class Printable {
  private enum Style {
    LINE,
    FIELD,
    BLOCK
  }

  private Printable() {}

  /** Returns a message as one line. */
  static String line(String text) {
    return escape(text.getBytes(UTF_8), Style.LINE);
  }

  /** Returns one field of a row. Backslashes are doubled, so different bytes never look alike. */
  static String field(byte[] bytes) {
    return escape(bytes, Style.FIELD);
  }

  /** Returns a value that stands alone, and so keeps its tabs, line breaks and backslashes. */
  static String block(byte[] bytes) {
    return escape(bytes, Style.BLOCK);
  }

  /** Returns whether {@code c} is a control, a separator of lines or an override of direction. */
  static boolean isUnsafe(int c) {
    return Character.isISOControl(c)
        || (c >= 0x2028 && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }

  private static String escape(byte[] bytes, Style style) {
    StringBuilder shown = new StringBuilder(bytes.length);
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer input = ByteBuffer.wrap(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    while (input.hasRemaining()) {
      CoderResult result = decoder.decode(input, text.clear(), true);
      appendText(text.flip(), style, shown);
      if (result.isError()) {
        appendByte(input.get(), shown);
      }
    }
    return shown.toString();
  }

  private static void appendText(CharBuffer text, Style style, StringBuilder shown) {
    while (text.hasRemaining()) {
      char c = text.get();
      boolean endsLine = c == '\n' || (c == '\r' && text.hasRemaining() && text.charAt(0) == '\n');
      if (style == Style.BLOCK && (endsLine || c == '\t')) {
        shown.append(c);
      } else if (c == '\t' || c == '\n' || c == '\r') {
        shown.append('\\').append("tnr".charAt("\t\n\r".indexOf(c)));
      } else if (isUnsafe(c)) {
        for (byte b : String.valueOf(c).getBytes(UTF_8)) {
          appendByte(b, shown);
        }
      } else if (c == '\\' && style == Style.FIELD) {
        shown.append("\\\\");
      } else {
        shown.append(c);
      }
    }
  }

  private static void appendByte(byte b, StringBuilder shown) {
    shown.append("\\x").append(HexFormat.of().toHexDigits(b));
  }
}
