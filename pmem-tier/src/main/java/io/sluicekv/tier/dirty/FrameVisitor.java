package io.sluicekv.tier.dirty;

/** Receives frames in the order they were written. */
public interface FrameVisitor {
  /**
   * Takes one frame. The array is only valid during the call.
   *
   * @param position where {@link DirtyLog#get} finds the payload
   */
  void frame(long position, long firstSequence, int count, byte[] payload, int length);
}
