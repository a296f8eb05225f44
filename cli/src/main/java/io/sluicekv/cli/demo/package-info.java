/** The demonstration: load, read, scan, kill, recover, check. */
@NullMarked
package io.sluicekv.cli.demo;

import org.jspecify.annotations.NullMarked;
