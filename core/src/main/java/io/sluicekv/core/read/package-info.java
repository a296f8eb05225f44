/**
 * Point reads and cursors, over the generations and the value log. Internal: not part of the API.
 */
@NullMarked
package io.sluicekv.core.read;

import org.jspecify.annotations.NullMarked;
