/** Self-contained HTML reports: text, tables and charts in one file that needs no network. */
@NullMarked
package io.sluicekv.bench.report;

import org.jspecify.annotations.NullMarked;
