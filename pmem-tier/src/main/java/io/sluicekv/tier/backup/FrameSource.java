package io.sluicekv.tier.backup;

/** The primary copy, from which a backup log is filled and compacted. */
public interface FrameSource {
  /** Passes on, in order, the frames after one sequence number and through another. */
  void copy(long afterSequence, long throughSequence, FrameSink sink);
}
