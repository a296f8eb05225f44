/**
 * The backup log: a second copy of the dirty log on cheap storage, after "RAPID-Cache: A Reliable
 * and Inexpensive Write Cache for High Performance Storage Systems". Internal: not part of the API.
 */
@NullMarked
package io.sluicekv.tier.backup;

import org.jspecify.annotations.NullMarked;
