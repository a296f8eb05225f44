/** Opening a store's folder, and wiring the parts together. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.engine;

import org.jspecify.annotations.NullMarked;
