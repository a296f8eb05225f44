/** Options read from JSON. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.options;

import org.jspecify.annotations.NullMarked;
