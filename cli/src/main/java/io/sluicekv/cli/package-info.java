/** The sluice command. */
@NullMarked
package io.sluicekv.cli;

import org.jspecify.annotations.NullMarked;
