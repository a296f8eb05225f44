/** {@code sluice bench compare}: Sluice against RocksDB, BlobDB and LMDB. */
@NullMarked
package io.sluicekv.bench.compare;

import org.jspecify.annotations.NullMarked;
