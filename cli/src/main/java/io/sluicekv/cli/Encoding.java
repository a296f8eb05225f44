package io.sluicekv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sluicekv.InvalidArgumentException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;

/** How bytes are spelled on the command line and in files. */
public enum Encoding {
  TEXT,
  HEX,
  BASE64;

  /** Returns the encoding that has this name, in any letter case. */
  public static Optional<Encoding> named(String name) {
    return Arrays.stream(values()).filter(each -> each.name().equalsIgnoreCase(name)).findFirst();
  }

  /** Returns the bytes that {@code spelled} stands for; {@code what} names it in an error. */
  public byte[] decode(String spelled, String what) {
    try {
      return switch (this) {
        case TEXT -> utf8(spelled);
        case HEX -> HexFormat.of().parseHex(spelled.replaceFirst("^0[xX]", ""));
        case BASE64 -> Base64.getDecoder().decode(spelled);
      };
    } catch (IllegalArgumentException e) {
      throw new InvalidArgumentException(
          "the " + what + " is not valid " + this + ": " + e.getMessage(), e);
    }
  }

  /** Spells {@code bytes}, or returns nothing if this is text and they are not UTF-8. */
  Optional<String> encode(byte[] bytes) {
    return switch (this) {
      case TEXT -> text(bytes);
      case HEX -> Optional.of(HexFormat.of().formatHex(bytes));
      case BASE64 -> Optional.of(Base64.getEncoder().encodeToString(bytes));
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  private static Optional<String> text(byte[] bytes) {
    try {
      return Optional.of(UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  // getBytes alone would put a question mark for half a surrogate pair.
  private static byte[] utf8(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (Character.isSurrogate(text.charAt(i))
          && !Character.isSupplementaryCodePoint(text.codePointAt(i++))) {
        throw new IllegalArgumentException("it holds half a surrogate pair");
      }
    }
    return text.getBytes(UTF_8);
  }
}
