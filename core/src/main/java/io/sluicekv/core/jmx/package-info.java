/** Registers a store's JMX bean. Internal. */
@NullMarked
package io.sluicekv.core.jmx;

import org.jspecify.annotations.NullMarked;
