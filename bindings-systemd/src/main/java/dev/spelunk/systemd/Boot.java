package dev.spelunk.systemd;

import java.time.Instant;

/**
 * One boot of a machine, as far as a journal has recorded it. It is a plain value.
 *
 * @param id the value of its entries' {@code _BOOT_ID}
 * @param first when its first entry was made
 * @param last when its last entry was made
 */
public record Boot(Id128 id, Instant first, Instant last) {}
