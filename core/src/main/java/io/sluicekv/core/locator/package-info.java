/**
 * A bounded table in DRAM from key hash to record, so that most reads never cross JNI. Internal:
 * not part of the API.
 */
@NullMarked
package io.sluicekv.core.locator;

import org.jspecify.annotations.NullMarked;
