/** Giving back the space of dead records. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.collect;

import org.jspecify.annotations.NullMarked;
