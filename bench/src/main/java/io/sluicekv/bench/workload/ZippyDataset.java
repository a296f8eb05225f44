package io.sluicekv.bench.workload;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** 48-byte keys in ranges of very different heat, and ZippyDB's request mix over them. */
public final class ZippyDataset implements Dataset {
  private static final int KEY_BYTES = 48;
  private static final int GET_PERCENT = 85;
  private static final int PUT_PERCENT = 14;

  private final ZippyModel model;
  private final int keysPerRange;
  private final Values values;
  private final RankSampler rangePlaces;
  private final RankSampler keyRanks = ZippyModel.keyRanks();
  private final int[] placeToRange;
  private final byte[] lastKey;

  /** Describes a store of {@code keys} records, rounded down to whole ranges. */
  public ZippyDataset(ZippyModel model, int keys) {
    this.model = model;
    keysPerRange = keys / model.ranges();
    values = new Values(model.longestValueBytes());
    rangePlaces =
        new RankSampler(
            model.ranges(),
            n -> LongStream.rangeClosed(1, n).mapToDouble(ZippyModel::rangeWeight).sum());
    List<Integer> layout = new ArrayList<>(IntStream.range(0, model.ranges()).boxed().toList());
    Collections.shuffle(layout, new Random(0));
    placeToRange = layout.stream().mapToInt(Integer::intValue).toArray();
    lastKey = key(keys() - 1);
  }

  @Override
  public int keys() {
    return keysPerRange * model.ranges();
  }

  @Override
  public Values values() {
    return values;
  }

  @Override
  public Operation load() {
    Permutation order = new Permutation(keys());
    return (session, number) ->
        session.write(key(order.apply(number)), model.valueBytes(session.random()));
  }

  /** Returns about how many bytes of keys and values the load writes. */
  public long expectedBytes() {
    SplittableRandom random = new SplittableRandom(0);
    double meanValueBytes =
        IntStream.range(0, 10_000).map(i -> model.valueBytes(random)).average().orElseThrow();
    return Math.round(keys() * (KEY_BYTES + meanValueBytes));
  }

  /** Returns 85% gets, 14% puts and 1% scans, with key, operation and size drawn independently. */
  public Operation mix() {
    return (session, number) -> {
      SplittableRandom random = session.random();
      byte[] key = key(nextRecord(random));
      long choice = Hashing.below(random.nextLong(), 100);
      if (choice < GET_PERCENT) {
        session.read(key);
      } else if (choice < GET_PERCENT + PUT_PERCENT) {
        session.write(key, model.valueBytes(random));
      } else {
        session.scan(key, model.scanLength(random), lastKey);
      }
    };
  }

  long nextRecord(SplittableRandom random) {
    long range = placeToRange[(int) rangePlaces.next(random)];
    return range * keysPerRange + Hashing.below(Hashing.mix(keyRanks.next(random)), keysPerRange);
  }

  // Keys sort as their records do, so a range of records is a range of keys.
  private static byte[] key(long record) {
    byte[] key = new byte[KEY_BYTES];
    Arrays.fill(key, (byte) '0');
    ByteBuffer.wrap(key).putLong(record);
    return key;
  }
}
