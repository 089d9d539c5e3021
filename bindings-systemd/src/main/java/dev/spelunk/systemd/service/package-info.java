/** What a service needs: logging to the journal, its life from start to stop, the watchdog and socket activation. */
@NullMarked
package dev.spelunk.systemd.service;

import org.jspecify.annotations.NullMarked;
