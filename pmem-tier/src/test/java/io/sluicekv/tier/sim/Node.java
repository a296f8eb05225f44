package io.sluicekv.tier.sim;

/** A file or a folder, apart from its names. */
sealed interface Node permits FileNode, FolderNode {}
