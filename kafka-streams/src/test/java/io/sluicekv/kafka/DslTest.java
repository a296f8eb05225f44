package io.sluicekv.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.SlidingWindows;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole topologies give the same output with one line of configuration changed. */
class DslTest {
  private static final Duration GAP = Duration.ofSeconds(5);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"DEFAULT,0,false", "DEFAULT,4000,true", "HEADERS,4000,false"})
  void everyKindOfOperatorGivesWhatItGivesOnRocksDb(
      String format, int cacheBytes, boolean transactional) throws IOException {
    Map<String, Object> configs = new HashMap<>();
    configs.put(StreamsConfig.DSL_STORE_FORMAT_CONFIG, format);
    configs.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, cacheBytes);
    configs.put(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, transactional);
    Map<String, List<String>> onRocksDb = run("rocks", configs);
    configs.put(
        StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, SluiceDslStoreSuppliers.class.getName());
    Map<String, List<String>> onSluice = run("sluice", configs);

    assertThat(onSluice).hasSize(9).containsOnlyKeys(onRocksDb.keySet());
    onRocksDb.forEach(
        (operator, expected) -> {
          if (operator.equals("closed windows")) {
            assertThat(onSluice.get(operator)).containsExactlyInAnyOrderElementsOf(expected);
          } else {
            assertThat(onSluice.get(operator)).as(operator).isEqualTo(expected);
          }
        });
  }

  @Test
  void windowsAreEmittedOnCloseThoughTheyExpireAtThatMoment() {
    List<String> emitted = new ArrayList<>();
    StreamsBuilder builder = new StreamsBuilder();
    builder.<String, String>stream("left")
        .groupByKey()
        .windowedBy(TimeWindows.ofSizeWithNoGrace(GAP))
        .emitStrategy(EmitStrategy.onWindowClose())
        .count(Materialized.as(new SluiceDslStoreSuppliers()))
        .toStream()
        .foreach((window, count) -> emitted.add(window + "=" + count));
    try (TopologyTestDriver driver =
        new TopologyTestDriver(builder.build(), properties("closing", Map.of()))) {
      List.of(1_000L, 2_000L, 7_000L, 16_000L)
          .forEach(time -> input(driver, "left").pipeInput("k", "v", time));
    }
    assertThat(emitted).containsExactly("[k@0/5000]=2", "[k@5000/10000]=1");
  }

  private Map<String, List<String>> run(String name, Map<String, Object> configs)
      throws IOException {
    Properties properties = properties(name, configs);
    Map<String, List<String>> output = new TreeMap<>();
    try (TopologyTestDriver driver = new TopologyTestDriver(topology(output), properties)) {
      Random random = new Random(3);
      for (int i = 0; i < 250; i++) {
        String topic = List.of("left", "left", "right", "global").get(random.nextInt(4));
        input(driver, topic)
            .pipeInput("k" + random.nextInt(6), "v" + i, 10_000 + i * 700L - random.nextInt(4_000));
      }
      try (Stream<Path> files = Files.walk(folder.resolve(name))) {
        boolean usesRocksDb =
            files.anyMatch(
                file ->
                    file.endsWith("rocksdb")
                        || file.getFileName().toString().matches(".*\\.\\d*0")
                            && file.toString().contains("0_0"));
        assertThat(usesRocksDb).isEqualTo(name.equals("rocks"));
      }
    }
    return output;
  }

  private static Topology topology(Map<String, List<String>> output) {
    StreamsBuilder builder = new StreamsBuilder();
    KStream<String, String> left = builder.stream("left");
    KStream<String, String> right = builder.stream("right");
    var grouped = left.groupByKey();
    TimeWindows hopping = TimeWindows.ofSizeAndGrace(GAP.multipliedBy(2), GAP).advanceBy(GAP);
    SessionWindows sessions = SessionWindows.ofInactivityGapAndGrace(GAP, GAP);
    Duration ample = Duration.ofMinutes(2);
    Map<String, KStream<?, ?>> results = new LinkedHashMap<>();
    results.put("count", grouped.count().toStream());
    results.put("hopping", grouped.windowedBy(hopping).count().toStream());
    results.put(
        "sliding",
        grouped.windowedBy(SlidingWindows.ofTimeDifferenceAndGrace(GAP, GAP)).count().toStream());
    results.put("sessions", grouped.windowedBy(sessions).count().toStream());
    results.put(
        "closed windows",
        grouped
            .windowedBy(hopping)
            .emitStrategy(EmitStrategy.onWindowClose())
            .count(
                Materialized.<String, Long, WindowStore<Bytes, byte[]>>as("closed")
                    .withRetention(ample))
            .toStream());
    results.put(
        "closed sessions",
        grouped.windowedBy(sessions).emitStrategy(EmitStrategy.onWindowClose()).count().toStream());
    results.put(
        "outer join",
        left.outerJoin(right, (l, r) -> l + r, JoinWindows.ofTimeDifferenceAndGrace(GAP, GAP)));
    results.put("table join", left.join(right.toTable(), (l, r) -> l + r));
    results.put(
        "global join",
        left.join(
            builder.<String, String>globalTable("global"), (key, value) -> key, (l, r) -> l + r));
    results.forEach(
        (operator, stream) ->
            stream.foreach(
                (key, value) ->
                    output
                        .computeIfAbsent(operator, absent -> new ArrayList<>())
                        .add(key + "=" + value)));
    return builder.build();
  }

  private Properties properties(String name, Map<String, Object> configs) {
    Properties properties = new Properties();
    properties.putAll(configs);
    properties.put(StreamsConfig.APPLICATION_ID_CONFIG, "dsl");
    properties.put(StreamsConfig.STATE_DIR_CONFIG, folder.resolve(name).toString());
    properties.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
    properties.put(StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_WINDOWED_AGGREGATION, 0L);
    properties.put(
        StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_OUTER_JOIN_SPURIOUS_RESULTS_FIX, 0L);
    return properties;
  }

  private static TestInputTopic<String, String> input(TopologyTestDriver driver, String topic) {
    return driver.createInputTopic(topic, new StringSerializer(), new StringSerializer());
  }
}
