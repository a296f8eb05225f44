/** Block traces, read from files or generated, as streams of requests for 4 KiB pages. */
@NullMarked
package io.sluicekv.bench.trace;

import org.jspecify.annotations.NullMarked;
