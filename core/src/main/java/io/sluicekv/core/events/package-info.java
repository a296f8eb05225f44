/** Events for JDK Flight Recorder. Internal: not part of the API. */
@NullMarked
package io.sluicekv.core.events;

import org.jspecify.annotations.NullMarked;
