/** Entries on their way to journald, and what the adapters for logging libraries share. */
@NullMarked
package dev.spelunk.systemd.internal.service;

import org.jspecify.annotations.NullMarked;
