/** The public interfaces, implemented on the engine. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.store;

import org.jspecify.annotations.NullMarked;
