/** Emulated devices: real files behind a latency, a bandwidth and a queue. */
@NullMarked
package io.sluicekv.bench.emulate;

import org.jspecify.annotations.NullMarked;
