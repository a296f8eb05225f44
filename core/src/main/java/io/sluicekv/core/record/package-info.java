/**
 * Keys and records as the dirty log and the value log both hold them. Internal: not part of the
 * API.
 */
@NullMarked
package io.sluicekv.core.record;

import org.jspecify.annotations.NullMarked;
