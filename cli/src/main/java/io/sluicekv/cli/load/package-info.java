/** Reads entries from CSV, TSV and JSON Lines, as people really save them. */
@NullMarked
package io.sluicekv.cli.load;

import org.jspecify.annotations.NullMarked;
