/** Persistent regions, dirty log, backup log, block cache and scheduler. */
@NullMarked
package io.sluicekv.tier;

import org.jspecify.annotations.NullMarked;
