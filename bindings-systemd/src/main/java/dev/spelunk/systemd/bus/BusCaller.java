package dev.spelunk.systemd.bus;

import dev.spelunk.systemd.internal.bus.objects.Callers;

/**
 * Who is calling an exported object, as the bus vouches for it.
 *
 * @param name the unique name of the connection
 * @param uid the user that it connected as
 * @param pid the process that connected, or 0 if the bus does not know; a number may be reused, so grant nothing by it
 */
public record BusCaller(String name, long uid, int pid) {
    /**
     * The caller of the handler that runs on this thread. For a new caller this asks the bus.
     *
     * @throws IllegalStateException outside a handler
     */
    public static BusCaller current() {
        return Callers.current();
    }
}
