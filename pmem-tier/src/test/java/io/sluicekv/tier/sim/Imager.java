package io.sluicekv.tier.sim;

import io.sluicekv.tier.sim.FolderNode.Change;
import io.sluicekv.tier.sim.FolderNode.Transaction;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** Makes one image of a disk's trees, in which hard links stay linked and renames stay whole. */
final class Imager {
  private final Map<Node, Node> images = new IdentityHashMap<>();
  private final Map<Transaction, Transaction> transactions = new IdentityHashMap<>();
  private final Map<Transaction, Boolean> survivors = new IdentityHashMap<>();

  /** Returns an exact copy, in which what was not durable is still not durable. */
  Node copy(Node node) {
    if (node == null || images.containsKey(node)) {
      return images.get(node);
    }
    if (node instanceof FileNode file) {
      return images.computeIfAbsent(file, ignored -> file.copy());
    }
    FolderNode folder = (FolderNode) node;
    FolderNode copy = new FolderNode();
    images.put(folder, copy);
    folder.live.forEach((name, child) -> copy.live.put(name, copy(child)));
    folder.durable.forEach((name, child) -> copy.durable.put(name, copy(child)));
    for (Change change : folder.pending) {
      Transaction same = transactions.computeIfAbsent(change.transaction(), t -> new Transaction());
      same.durable = change.transaction().durable;
      copy.pending.add(new Change(same, change.name(), copy(change.node())));
    }
    return copy;
  }

  Node afterPowerCut(Node node, Supplier<Luck> lucks) {
    if (images.containsKey(node)) {
      return images.get(node);
    }
    Luck luck = lucks.get();
    if (node instanceof FileNode file) {
      return images.computeIfAbsent(file, ignored -> file.afterPowerCut(luck));
    }
    FolderNode folder = (FolderNode) node;
    Map<String, Node> entries = new TreeMap<>(folder.durable);
    for (Change change : folder.pending) {
      if (survivors.computeIfAbsent(change.transaction(), t -> t.durable || luck.survives())) {
        change.applyTo(entries);
      }
    }
    FolderNode image = new FolderNode();
    images.put(folder, image);
    entries.forEach((name, child) -> image.live.put(name, afterPowerCut(child, lucks)));
    image.durable.putAll(image.live);
    return image;
  }
}
