package dev.spelunk.systemd.bus;

import java.util.List;

/**
 * A reply or a signal with all of its types: each {@code v} in it, at any depth, is a {@link Variant}. So any of its
 * values can be sent again unchanged. The receiver closes any {@code Fd} in it.
 *
 * @param sender the unique name of the connection that sent it
 * @param path the object that it is about
 * @param interfaceName the interface of the signal, or of the method that was called
 * @param member the name of that signal or method
 * @param signature the types of the values
 * @param values otherwise as {@link Bus} describes
 */
public record BusMessage(
        String sender, String path, String interfaceName, String member, String signature, List<Object> values) {
    /** Copies the list. */
    public BusMessage {
        values = List.copyOf(values);
    }
}
