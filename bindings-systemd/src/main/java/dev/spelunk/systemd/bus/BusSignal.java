package dev.spelunk.systemd.bus;

import java.util.List;

/**
 * A signal that was received. It is immutable and outlives its subscription; the receiver closes any {@code Fd} in it.
 *
 * @param sender the unique name of the connection that sent it
 * @param path the object that it is about
 * @param interfaceName its interface
 * @param member its name
 * @param arguments its values, as {@link Bus} describes
 */
public record BusSignal(String sender, String path, String interfaceName, String member, List<Object> arguments) {
    /** Copies the list. */
    public BusSignal {
        arguments = List.copyOf(arguments);
    }
}
