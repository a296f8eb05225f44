/** The one way in which the value log and the key index change. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.commit;

import org.jspecify.annotations.NullMarked;
