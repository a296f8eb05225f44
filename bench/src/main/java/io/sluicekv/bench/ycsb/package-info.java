/** {@code sluice ycsb}: the YCSB client on Sluice. */
@NullMarked
package io.sluicekv.bench.ycsb;

import org.jspecify.annotations.NullMarked;
