/** {@code sluice bench zippydb}: a day of Facebook's ZippyDB, sped up. */
@NullMarked
package io.sluicekv.bench.zippydb;

import org.jspecify.annotations.NullMarked;
