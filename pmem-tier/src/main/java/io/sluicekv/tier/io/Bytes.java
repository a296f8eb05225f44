package io.sluicekv.tier.io;

/** Something that bytes can be copied out of. */
public interface Bytes {
  void get(long position, byte[] target, int offset, int length);

  /**
   * Starts bringing a range into the processor's cache, where that is as cheap as a load. Returns a
   * number that the caller must not optimize away.
   */
  default int touch(long position, int length) {
    return 0;
  }
}
