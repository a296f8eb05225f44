/**
 * Where writes are safe before they reach the value log, and how that is found again after a crash.
 * Internal: not part of the API.
 */
@NullMarked
package io.sluicekv.core.journal;

import org.jspecify.annotations.NullMarked;
