/**
 * Moving a sealed generation from the dirty log to the value log. Internal: not part of the API.
 */
@NullMarked
package io.sluicekv.core.destage;

import org.jspecify.annotations.NullMarked;
