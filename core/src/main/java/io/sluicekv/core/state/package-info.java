/**
 * The store's contents as of a moment, and who still looks at which moment. Internal: not part of
 * the API.
 */
@NullMarked
package io.sluicekv.core.state;

import org.jspecify.annotations.NullMarked;
