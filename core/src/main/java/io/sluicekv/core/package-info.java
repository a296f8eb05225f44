/** The Sluice storage engine. */
@NullMarked
package io.sluicekv.core;

import org.jspecify.annotations.NullMarked;
