package io.sluicekv.bench.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sluicekv.bench.engine.Engine;
import io.sluicekv.bench.trace.Trace;
import io.sluicekv.bench.trace.TraceOptions;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class PlayerTest {
  private Script script;

  @BeforeEach
  void readPageOneThenWriteTwoAndReadThemBack(@TempDir Path dir) throws IOException {
    Path file = Files.writeString(dir.resolve("trace"), "0 0 8 8 1\n1 0 8 16 0\n2 0 8 16 1\n");
    try (Trace trace = CommandLine.populateCommand(new TraceOptions(), file.toString()).open()) {
      script = new Script(trace);
    }
  }

  @Test
  void onlyPagesThatAreReadFirstAreLoaded() {
    assertThat(script.preloaded().toLongArray()).containsExactly(1);
    assertThat(play((old, written) -> written).seconds()).isPositive();
  }

  @Test
  void aStaleValueIsCaught() {
    assertThatThrownBy(() -> play((old, written) -> old))
        .hasMessage(
            "map read wrongly at reference 4: expected version 1 of page 1, found version 0 of page 1");
  }

  @Test
  void aLostValueIsCaught() {
    assertThatThrownBy(() -> play((old, written) -> null)).hasMessageEndingWith("found nothing");
  }

  @Test
  void aChangeInTheLastByteIsCaught() {
    assertThatThrownBy(
            () ->
                play(
                    (old, written) -> {
                      written[4095] ^= 1;
                      return written;
                    }))
        .hasMessageContaining("differ from byte 4095");
  }

  private Player.Timing play(BinaryOperator<byte[]> onOverwrite) {
    Engine engine = new MapEngine(new HashMap<>(), onOverwrite);
    Player player = new Player(script, "map");
    player.preload(engine);
    return player.play(engine);
  }

  private record MapEngine(Map<ByteBuffer, byte[]> map, BinaryOperator<byte[]> onOverwrite)
      implements Engine {
    @Override
    public byte[] get(byte[] key) {
      return map.get(ByteBuffer.wrap(key));
    }

    @Override
    public void put(byte[] key, byte[] value) {
      map.merge(ByteBuffer.wrap(key.clone()), value.clone(), onOverwrite);
    }

    @Override
    public void delete(byte[] key) {
      throw new UnsupportedOperationException();
    }

    @Override
    public int scan(byte[] start, int limit, BiConsumer<byte[], byte[]> visitor) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void sync() {}

    @Override
    public long diskBytes() {
      return 0;
    }

    @Override
    public void close() {}
  }
}
