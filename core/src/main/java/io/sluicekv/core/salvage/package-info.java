/** Copies all that is readable of a damaged store into a new one. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.salvage;

import org.jspecify.annotations.NullMarked;
