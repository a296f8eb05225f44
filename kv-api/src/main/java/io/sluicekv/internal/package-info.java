/** Argument checks that the modules share. Internal: not part of the API. */
@NullMarked
package io.sluicekv.internal;

import org.jspecify.annotations.NullMarked;
