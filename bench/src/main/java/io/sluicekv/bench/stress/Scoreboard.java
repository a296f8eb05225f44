package io.sluicekv.bench.stress;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Counters for each writer, in a mapped file that outlives the process and is off its disk. */
final class Scoreboard {
  static final int WRITERS = 2;

  private static final VarHandle LONGS =
      MethodHandles.byteBufferViewVarHandle(long[].class, ByteOrder.nativeOrder());

  enum Counter {
    /** The last write that must survive a kill. */
    ACKNOWLEDGED,
    /** The last write that must survive a power cut. */
    PROMISED,
    /** How many calls were refused for a full disk. */
    REFUSED
  }

  private final ByteBuffer counters;

  Scoreboard(Path file) throws IOException {
    try (FileChannel channel =
        FileChannel.open(
            file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      counters =
          channel.map(
              FileChannel.MapMode.READ_WRITE, 0, Counter.values().length * WRITERS * Long.BYTES);
    }
  }

  long get(Counter counter, int writer) {
    return (long) LONGS.getVolatile(counters, offset(counter, writer));
  }

  void set(Counter counter, int writer, long value) {
    LONGS.setVolatile(counters, offset(counter, writer), value);
  }

  long[] all(Counter counter) {
    return IntStream.range(0, WRITERS).mapToLong(writer -> get(counter, writer)).toArray();
  }

  long total(Counter counter) {
    return Arrays.stream(all(counter)).sum();
  }

  private static int offset(Counter counter, int writer) {
    return (counter.ordinal() * WRITERS + writer) * Long.BYTES;
  }
}
