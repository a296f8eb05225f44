/** Sluice as the state store of Kafka Streams. */
@NullMarked
package io.sluicekv.kafka;

import org.jspecify.annotations.NullMarked;
