package io.sluicekv.bench.compare;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/**
 * What can be measured, in the order in which it is run: reads of the fresh store first, then ever
 * more overwrites, and last the workload that grows a fast engine's store more than a slow one's.
 */
public enum Workload {
  LOAD,
  C,
  UNIFORM,
  E,
  B,
  A,
  F,
  OVERWRITE_ZIPFIAN,
  OVERWRITE,
  PACED,
  E_AGED,
  D,
  /** Has keys of its own, and so a store of its own. */
  ZIPPYDB;

  boolean writes() {
    return this != C && this != UNIFORM;
  }

  boolean onlyOverwrites() {
    return this == OVERWRITE_ZIPFIAN || this == OVERWRITE || this == PACED;
  }

  /** Returns the name used on command lines and in reports. */
  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
