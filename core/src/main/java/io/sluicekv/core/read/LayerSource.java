package io.sluicekv.core.read;

import io.sluicekv.core.generation.KeyWalk;
import io.sluicekv.core.state.Layer;
import org.jspecify.annotations.Nullable;

/** The keys of a generation, as a {@link Source}. Some may be newer than the layer's limit. */
record LayerSource(Layer layer, KeyWalk walk) implements Source {
  @Override
  public void seek(byte[] bound) {
    walk.seek(bound);
  }

  @Override
  public void advance() {
    walk.advance();
  }

  @Override
  public byte @Nullable [] key() {
    return walk.key();
  }
}
