/** The value log: append-only segments of records on flash. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.valuelog;

import org.jspecify.annotations.NullMarked;
