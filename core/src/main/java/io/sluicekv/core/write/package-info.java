/**
 * The way of a write into the dirty log, and the pace at which writers may go. Internal: not part
 * of the API.
 */
@NullMarked
package io.sluicekv.core.write;

import org.jspecify.annotations.NullMarked;
