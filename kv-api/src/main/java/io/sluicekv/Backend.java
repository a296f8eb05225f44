package io.sluicekv;

/** How the fast tier is reached. Immutable and thread-safe. */
public enum Backend {
  /** LLPL on a DAX path when PMDK loads, else a mapped file. */
  AUTO,
  /** A heap of Intel's Low-Level Persistence Library, which needs PMDK. */
  LLPL,
  /** A mapped file. */
  MAPPED
}
