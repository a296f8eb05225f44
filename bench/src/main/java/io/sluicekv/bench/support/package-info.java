/** What the benchmark commands share: option types, output and scratch space. */
@NullMarked
package io.sluicekv.bench.support;

import org.jspecify.annotations.NullMarked;
