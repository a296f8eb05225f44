/** Non-hierarchical caching: routing reads between the block cache and flash. Internal. */
@NullMarked
package io.sluicekv.tier.nhc;

import org.jspecify.annotations.NullMarked;
