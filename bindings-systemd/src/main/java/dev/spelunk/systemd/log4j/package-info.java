/** The journal as a Log4j 2 appender. It needs {@code org.apache.logging.log4j:log4j-core}, which the program brings. */
@NullMarked
package dev.spelunk.systemd.log4j;

import org.jspecify.annotations.NullMarked;
