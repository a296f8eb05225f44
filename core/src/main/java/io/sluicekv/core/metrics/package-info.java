/** A store's statistics for monitoring systems: a JMX bean and a Micrometer binder. */
@NullMarked
package io.sluicekv.core.metrics;

import org.jspecify.annotations.NullMarked;
