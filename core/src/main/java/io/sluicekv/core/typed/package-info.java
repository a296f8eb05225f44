/** The typed view and its codecs. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.typed;

import org.jspecify.annotations.NullMarked;
