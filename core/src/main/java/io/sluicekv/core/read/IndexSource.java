package io.sluicekv.core.read;

import io.sluicekv.core.index.KeyIndex;
import org.jspecify.annotations.Nullable;

/** The keys of the index, as a {@link Source}. */
final class IndexSource implements Source {
  final KeyIndex.Walk walk;
  private final boolean reverse;
  private byte @Nullable [] key;

  IndexSource(KeyIndex.Walk walk, boolean reverse) {
    this.walk = walk;
    this.reverse = reverse;
  }

  @Override
  public void seek(byte[] bound) {
    key = reverse ? walk.seekBefore(bound) : walk.seekAtOrAfter(bound);
  }

  @Override
  public void advance() {
    key = reverse ? walk.previous() : walk.next();
  }

  @Override
  public byte @Nullable [] key() {
    return key;
  }
}
