package io.sluicekv.tier.backup;

/** Takes frames in the order of their sequence numbers. */
public interface FrameSink {
  /** Takes a frame of {@code count} sequence numbers; {@code payload} is lent for the call only. */
  void accept(long firstSequence, int count, byte[] payload, int offset, int length);
}
