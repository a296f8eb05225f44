package io.sluicekv.tier.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A folder's entries as readers see them and as the medium has them. Guarded by the disk. */
final class FolderNode implements Node {
  /** Changes that survive a power cut together or not at all, such as the halves of a rename. */
  static final class Transaction {
    boolean durable;
  }

  /** A name that now stands for {@code node}, or with null for nothing. */
  record Change(Transaction transaction, String name, Node node) {
    void applyTo(Map<String, Node> entries) {
      entries.compute(name, (ignored, old) -> node);
    }
  }

  final Map<String, Node> live = new TreeMap<>();
  final Map<String, Node> durable = new TreeMap<>();
  final List<Change> pending = new ArrayList<>();

  void set(String name, Node node, Transaction transaction) {
    Change change = new Change(transaction, name, node);
    change.applyTo(live);
    pending.add(change);
  }

  void sync() {
    for (Change change : pending) {
      change.applyTo(durable);
      change.transaction().durable = true;
    }
    pending.clear();
  }
}
