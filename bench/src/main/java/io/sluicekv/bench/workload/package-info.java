/** Keys, values and request mixes, and the loops that drive an engine with them. */
@NullMarked
package io.sluicekv.bench.workload;

import org.jspecify.annotations.NullMarked;
