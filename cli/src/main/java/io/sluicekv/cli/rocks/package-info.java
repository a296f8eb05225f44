/** Copies a RocksDB database into a store. */
@NullMarked
package io.sluicekv.cli.rocks;

import org.jspecify.annotations.NullMarked;
