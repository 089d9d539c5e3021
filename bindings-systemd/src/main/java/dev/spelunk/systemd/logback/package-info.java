/** The journal as a Logback appender. It needs {@code ch.qos.logback:logback-classic}, which the program brings. */
@NullMarked
package dev.spelunk.systemd.logback;

import org.jspecify.annotations.NullMarked;
