/** One small interface over Sluice and the stores it is compared with. */
@NullMarked
package io.sluicekv.bench.engine;

import org.jspecify.annotations.NullMarked;
