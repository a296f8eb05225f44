/**
 * The reliability and cost model of "RAPID-Cache: A Reliable and Inexpensive Write Cache for High
 * Performance Storage Systems". It calculates; it measures nothing.
 */
@NullMarked
package io.sluicekv.bench.reliability;

import org.jspecify.annotations.NullMarked;
