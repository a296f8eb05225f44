/** {@code sluice bench stress}: real kills, power cuts and full disks against a writing process. */
@NullMarked
package io.sluicekv.bench.stress;

import org.jspecify.annotations.NullMarked;
