package io.sluicekv.bench.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** The lines of a file or pipe. Compression and encoding are told from its first bytes. */
final class TraceText implements Closeable {
  private static final int BUFFER_SIZE = 1 << 16;
  private static final int HEAD_BYTES = 512;
  private static final int TAR_MAGIC_OFFSET = 257;
  private static final Map<String, String> OTHER_CONTAINERS =
      Map.of("PK\3\4", "a zip archive or a workbook", "BZh", "bzip2", "(\u00b5/\u00fd", "zstd");

  private final Reader reader;
  // BufferedReader would grow without bound on a file that has no line ends.
  private final char[] buffer = new char[BUFFER_SIZE];
  private int start;
  private int end;
  private boolean afterCarriageReturn;
  private long lineNumber;

  private TraceText(Reader reader) {
    this.reader = reader;
  }

  static TraceText open(Path file) throws IOException {
    InputStream in = buffered(new FileInputStream(file.toFile()));
    try {
      in = decompressed(in);
      return new TraceText(new InputStreamReader(in, encoding(head(in))));
    } catch (IOException e) {
      in.close();
      throw explained(e);
    }
  }

  /** Returns the number of the line that was last asked for, from 1. */
  long lineNumber() {
    return lineNumber;
  }

  @Nullable String nextLine() throws IOException {
    lineNumber++;
    if (afterCarriageReturn && (start < end || fill()) && buffer[start] == '\n') {
      start++;
    }
    afterCarriageReturn = false;
    int length = 0;
    while (start + length < end || fill()) {
      char c = buffer[start + length];
      if (c == '\n' || c == '\r') {
        afterCarriageReturn = c == '\r';
        return take(length, length + 1);
      }
      length++;
    }
    return length == 0 ? null : take(length, length);
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }

  private String take(int length, int consumed) {
    String line = new String(buffer, start, length);
    start += consumed;
    return line;
  }

  private boolean fill() throws IOException {
    System.arraycopy(buffer, start, buffer, 0, end - start);
    end -= start;
    start = 0;
    if (end == buffer.length) {
      throw new IOException("the line is longer than " + BUFFER_SIZE + " characters");
    }
    try {
      int count = reader.read(buffer, end, buffer.length - end);
      end += Math.max(count, 0);
      return count > 0;
    } catch (IOException e) {
      throw explained(e);
    }
  }

  private static IOException explained(IOException e) {
    return e instanceof EOFException ? new IOException("the compressed data is cut short", e) : e;
  }

  private static InputStream decompressed(InputStream in) throws IOException {
    String head = head(in);
    if (head.startsWith("\u001f\u008b")) {
      return buffered(new GZIPInputStream(in, BUFFER_SIZE));
    }
    return head.startsWith("\u00fd7zXZ\0") ? buffered(new XZInputStream(in)) : in;
  }

  private static Charset encoding(String head) throws IOException {
    if (head.startsWith("ustar", TAR_MAGIC_OFFSET)) {
      throw new IOException("this is a tar archive; unpack it and name one trace from it");
    }
    for (Map.Entry<String, String> container : OTHER_CONTAINERS.entrySet()) {
      if (head.startsWith(container.getKey())) {
        throw new IOException("this is " + container.getValue() + "; give plain text, gzip or xz");
      }
    }
    if (head.startsWith("\u00ff\u00fe") || head.matches("(?s)([^\0]\0){4}.*")) {
      return UTF_16LE;
    }
    if (head.startsWith("\u00fe\u00ff") || head.matches("(?s)(\0[^\0]){4}.*")) {
      return UTF_16BE;
    }
    if (head.contains("\0")) {
      throw new IOException("this is binary data, not a trace in text");
    }
    // Every field that is interpreted is ASCII, so legacy code pages read correctly too.
    return UTF_8;
  }

  private static String head(InputStream in) throws IOException {
    in.mark(HEAD_BYTES);
    String head = new String(in.readNBytes(HEAD_BYTES), ISO_8859_1);
    in.reset();
    return head;
  }

  private static InputStream buffered(InputStream in) {
    return new BufferedInputStream(in, BUFFER_SIZE) {
      // GZIPInputStream takes 0 for the end, and would drop the later members of a slow pipe.
      @Override
      public int available() {
        return 1;
      }
    };
  }
}
