/** The in-memory index of a span of the dirty log. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.generation;

import org.jspecify.annotations.NullMarked;
