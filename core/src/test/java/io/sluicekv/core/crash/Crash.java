package io.sluicekv.core.crash;

import io.sluicekv.tier.sim.SimulatedDisk;

/** The ways in which a run ends. */
enum Crash {
  KILL,
  /** Any part of what was not synced survives. */
  POWER_CUT,
  /** Nothing that was not synced survives. */
  WORST_POWER_CUT,
  POWER_CUT_THAT_EMPTIES_THE_TIER,
  KILL_THAT_EMPTIES_THE_TIER;

  boolean losesPower() {
    return this != KILL && this != KILL_THAT_EMPTIES_THE_TIER;
  }

  SimulatedDisk imageOf(SimulatedDisk disk, Layout layout) {
    return switch (this) {
      case KILL -> disk.afterKill();
      case POWER_CUT -> disk.afterPowerCut();
      case WORST_POWER_CUT -> disk.afterWorstPowerCut();
      case POWER_CUT_THAT_EMPTIES_THE_TIER -> layout.emptyFastDevice(disk.afterPowerCut());
      case KILL_THAT_EMPTIES_THE_TIER -> layout.emptyFastDevice(disk.afterKill());
    };
  }
}
