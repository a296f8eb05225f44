package io.sluicekv.tier.sim;

import io.sluicekv.Medium;
import java.nio.file.Path;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.stream.Stream;

/** One simulated device and the tree on it. */
record Mount(Path point, Medium medium, FolderNode root, long capacityBytes) {
  static final long UNLIMITED = 1L << 40;

  /** Returns what a path on this mount names, or null. */
  Node find(Path absolute) {
    Node node = root;
    for (int i = point.getNameCount(); i < absolute.getNameCount(); i++) {
      if (!(node instanceof FolderNode folder)) {
        return null;
      }
      node = folder.live.get(absolute.getName(i).toString());
    }
    return node;
  }

  /** Returns the free space; a deleted file takes room for as long as it is open. */
  long freeBytes(Stream<FileNode> openFiles) {
    Set<FileNode> files = Collections.newSetFromMap(new IdentityHashMap<>());
    openFiles.forEach(files::add);
    gather(root, files);
    return Math.max(0, capacityBytes - files.stream().mapToLong(FileNode::allocatedBytes).sum());
  }

  Mount withRoot(Node newRoot) {
    return new Mount(point, medium, (FolderNode) newRoot, capacityBytes);
  }

  private static void gather(Node node, Set<FileNode> files) {
    if (node instanceof FileNode file) {
      files.add(file);
    } else {
      ((FolderNode) node).live.values().forEach(child -> gather(child, files));
    }
  }
}
