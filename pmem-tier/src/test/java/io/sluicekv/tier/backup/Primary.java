package io.sluicekv.tier.backup;

import io.sluicekv.tier.dirty.FrameVisitor;
import java.util.Arrays;
import java.util.Random;
import java.util.TreeMap;

/** A primary copy in memory, which makes seeded frames and checks that replays match them. */
final class Primary implements FrameSource {
  private record Frame(int count, byte[] payload) {}

  private final TreeMap<Long, Frame> frames = new TreeMap<>();
  private final Random random;
  private long lastSequence;

  Primary(long seed) {
    random = new Random(seed);
  }

  synchronized long lastSequence() {
    return lastSequence;
  }

  synchronized void add(int count, int payloadBytes) {
    byte[] payload = new byte[payloadBytes];
    random.nextBytes(payload);
    frames.put(lastSequence + 1, new Frame(count, payload));
    lastSequence += count;
  }

  void append(BackupLog log, int count, int payloadBytes) {
    long before = lastSequence();
    add(count, payloadBytes);
    copy(before, lastSequence(), log::append);
  }

  void appendMany(BackupLog log, int frameCount, int payloadBytes) {
    for (int i = 0; i < frameCount; i++) {
      append(log, 1, payloadBytes);
      log.drainIfDue();
    }
  }

  /** Returns the end of the last frame that begins at or before a sequence number. */
  synchronized long frameEndNear(long sequence) {
    Long first = frames.floorKey(sequence);
    return first == null ? 0 : first + frames.get(first).count() - 1;
  }

  @Override
  public synchronized void copy(long afterSequence, long throughSequence, FrameSink sink) {
    frames
        .subMap(afterSequence, false, throughSequence, true)
        .forEach((first, f) -> sink.accept(first, f.count(), f.payload(), 0, f.payload().length));
  }

  /** Replays a log, and fails unless it gives this primary's frames, in order and without gaps. */
  BackupReplay checkReplay(BackupFolder folder, LogIdentity log, long afterSequence) {
    long[] next = {afterSequence + 1};
    try (RecoveredFrames recovered = new RecoveredFrames()) {
      FrameVisitor checker =
          (position, first, count, payload, length) -> {
            Frame frame = frames.get(next[0]);
            byte[] inPlace = new byte[length];
            recovered.get(position, inPlace, 0, length);
            if (first != next[0]
                || frame.count() != count
                || !Arrays.equals(frame.payload(), inPlace)
                || !Arrays.equals(inPlace, 0, length, payload, 0, length)) {
              throw new AssertionError("frame " + first + " is not the one written at " + next[0]);
            }
            next[0] += count;
          };
      return folder.replay(log, afterSequence, recovered, checker);
    }
  }
}
