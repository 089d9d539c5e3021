package dev.spelunk.systemd.internal.bus.wire;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.systemd.bus.BusError;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * What a call or a signal is about. A part that the message lacks is empty.
 *
 * @param peer the destination of one that is sent, or the sender of one that has come
 */
public record Header(String peer, String path, String interfaceName, String member) {
    public static final String DRIVER = "org.freedesktop.DBus";
    public static final String PROPERTIES = DRIVER + ".Properties";

    public static final String OBJECT_MANAGER = DRIVER + ".ObjectManager";

    /** Whether an error says that nobody has the name that was called. */
    public static boolean isNotRunning(@Nullable Throwable error) {
        return error instanceof BusError named
                && (named.name().equals(DRIVER + ".Error.ServiceUnknown")
                        || named.name().equals(DRIVER + ".Error.NameHasNoOwner"));
    }

    /** A method of the bus itself. */
    public static Header driver(String member) {
        return new Header(DRIVER, "/org/freedesktop/DBus", DRIVER, member);
    }

    public static Header of(MemorySegment message) {
        return new Header(
                text(sd_bus_message_get_sender(message)),
                text(sd_bus_message_get_path(message)),
                text(sd_bus_message_get_interface(message)),
                text(sd_bus_message_get_member(message)));
    }

    /** A C string that may be NULL. */
    public static String text(MemorySegment string) {
        return requireNonNullElse(CStrings.text(string), "");
    }

    @Override
    public String toString() {
        return peer + " " + member;
    }
}
