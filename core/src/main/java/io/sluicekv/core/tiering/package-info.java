/** Which tier serves a read, and what each tier keeps. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.tiering;

import org.jspecify.annotations.NullMarked;
