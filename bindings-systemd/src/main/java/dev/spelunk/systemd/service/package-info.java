/** What a service needs: logging to the journal, notifying the manager, the watchdog and socket activation. */
@NullMarked
package dev.spelunk.systemd.service;

import org.jspecify.annotations.NullMarked;
