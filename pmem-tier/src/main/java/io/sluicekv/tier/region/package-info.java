/**
 * Persistent regions: a mapped file or an LLPL heap, cut into extents. Internal: not part of the
 * API.
 */
@NullMarked
package io.sluicekv.tier.region;

import org.jspecify.annotations.NullMarked;
