/**
 * Files and mapped memory behind interfaces, so that tests can crash, fail and slow them. Internal:
 * not part of the API.
 */
@NullMarked
package io.sluicekv.tier.io;

import org.jspecify.annotations.NullMarked;
