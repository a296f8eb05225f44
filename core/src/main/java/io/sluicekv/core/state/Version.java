package io.sluicekv.core.state;

import io.sluicekv.core.index.IndexPages;
import io.sluicekv.core.index.KeyIndex;
import io.sluicekv.core.valuelog.Manifest;

/** The key index and the value log as of one commit. */
public record Version(KeyIndex.View index, Manifest manifest, IndexPages pages) {
  public Version(KeyIndex.View index, Manifest manifest) {
    this(index, manifest, new IndexPages());
  }

  public long commit() {
    return manifest.commit();
  }
}
