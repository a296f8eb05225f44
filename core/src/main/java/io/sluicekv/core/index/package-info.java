/** The key index: from each key to the address of its record. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.index;

import org.jspecify.annotations.NullMarked;
