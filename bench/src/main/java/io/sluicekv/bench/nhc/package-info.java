/** {@code sluice bench nhc}: classic against non-hierarchical caching, in the real engine. */
@NullMarked
package io.sluicekv.bench.nhc;

import org.jspecify.annotations.NullMarked;
