/** The YCSB binding for Sluice. */
@NullMarked
package io.sluicekv.ycsb;

import org.jspecify.annotations.NullMarked;
