/** Background work, as steps that a thread or a test drives. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.maintain;

import org.jspecify.annotations.NullMarked;
