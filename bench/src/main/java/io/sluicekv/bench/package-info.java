/** Benchmarks, emulated devices, trace replay and the policy simulator. */
@NullMarked
package io.sluicekv.bench;

import org.jspecify.annotations.NullMarked;
