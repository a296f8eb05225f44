/** The dirty log: checksummed frames in the extents of a region. Internal: not part of the API. */
@NullMarked
package io.sluicekv.tier.dirty;

import org.jspecify.annotations.NullMarked;
