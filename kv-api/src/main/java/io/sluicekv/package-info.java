/** The interfaces, options, statistics and exceptions of Sluice. */
@NullMarked
package io.sluicekv;

import org.jspecify.annotations.NullMarked;
