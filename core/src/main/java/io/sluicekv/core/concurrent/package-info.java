/** Small tools for threads and for closing things. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.concurrent;

import org.jspecify.annotations.NullMarked;
