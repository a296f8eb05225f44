/** {@code sluice bench simulate}: cache policies that count what a trace would cost. */
@NullMarked
package io.sluicekv.bench.simulate;

import org.jspecify.annotations.NullMarked;
