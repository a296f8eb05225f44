package io.sluicekv.tier.io;

/** Something that bytes can be copied out of. */
public interface Bytes {
  void get(long position, byte[] target, int offset, int length);
}
