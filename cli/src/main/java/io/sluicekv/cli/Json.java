package io.sluicekv.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes JSON Lines that are safe on a terminal. Closing it leaves the stream open. */
final class Json implements Closeable {
  private static final JsonFactory FACTORY =
      new JsonFactoryBuilder()
          .characterEscapes(new TerminalEscapes())
          .rootValueSeparator("")
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .disable(StreamWriteFeature.AUTO_CLOSE_CONTENT)
          .build();

  private final JsonGenerator generator;

  Json(OutputStream out) throws IOException {
    this.generator = FACTORY.createGenerator(new OutputStreamWriter(out, UTF_8));
  }

  /** Adds the fields that spell {@code bytes}. What cannot be text becomes base64, and says so. */
  static void putBytes(Map<String, Object> object, String name, byte[] bytes, Encoding wanted) {
    Optional<String> spelled = wanted.encode(bytes);
    Encoding used = spelled.isPresent() ? wanted : Encoding.BASE64;
    object.put(name, spelled.or(() -> used.encode(bytes)).orElseThrow());
    if (used != Encoding.TEXT) {
      object.put(name + "Encoding", used.toString());
    }
  }

  /** Writes an object of strings, numbers, booleans, lists and maps as one line. */
  void writeLine(Map<String, ?> object) throws IOException {
    write(object);
    generator.writeRaw('\n');
  }

  @Override
  public void close() throws IOException {
    generator.close();
  }

  private void write(@Nullable Object value) throws IOException {
    if (value instanceof Map<?, ?> object) {
      generator.writeStartObject();
      for (Map.Entry<?, ?> field : object.entrySet()) {
        generator.writeFieldName(field.getKey().toString());
        write(field.getValue());
      }
      generator.writeEndObject();
    } else if (value instanceof List<?> list) {
      generator.writeStartArray();
      for (Object element : list) {
        write(element);
      }
      generator.writeEndArray();
    } else {
      generator.writeObject(value);
    }
  }

  /** JSON itself escapes only the controls below the space. */
  private static final class TerminalEscapes extends CharacterEscapes {
    private static final long serialVersionUID = 1L;

    @Override
    public int[] getEscapeCodesForAscii() {
      int[] codes = standardAsciiEscapesForJSON();
      codes[0x7f] = ESCAPE_STANDARD;
      return codes;
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int c) {
      return Printable.isUnsafe(c) ? new SerializedString(String.format("\\u%04X", c)) : null;
    }
  }
}
