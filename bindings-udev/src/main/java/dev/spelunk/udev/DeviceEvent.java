package dev.spelunk.udev;

import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.internal.query.Schema;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A change to a device. As a row it has {@code action}, in lower case, {@code seqnum}, and all that its device has.
 *
 * @param action what happened
 * @param seqnum the kernel's number for the event; 0 for one that comes from a scan
 * @param device the device as the event described it; after a removal it may have fewer properties than before
 */
public record DeviceEvent(Action action, long seqnum, Device device) implements Row {
    private static final List<RowField> OWN =
            List.of(RowField.oneOf("action", Action.class), RowField.number("seqnum"));
    private static final List<String> FIELDS = Device.names(OWN);
    static final Schema SCHEMA = Device.schema(OWN);

    /** What happened. */
    public enum Action {
        /** It was there when tracking began. */
        PRESENT,
        /** It has appeared. */
        ADD,
        /** It has gone. */
        REMOVE,
        /** Something about it has changed. */
        CHANGE,
        /** It has a new name or parent; the property {@code DEVPATH_OLD} has the old path. */
        MOVE,
        /** It has come on line, as a CPU or memory does. */
        ONLINE,
        /** It has gone off line. */
        OFFLINE,
        /** A driver has taken it. */
        BIND,
        /** Its driver has let go. */
        UNBIND,
        /** Something that is newer than this list; the property {@code ACTION} names it. */
        OTHER;

        static Action named(String name) {
            return Stream.of(values())
                    .filter(action -> action.name().equalsIgnoreCase(name))
                    .findFirst()
                    .orElse(OTHER);
        }
    }

    @Override
    public @Nullable Object field(String name) {
        return switch (name) {
            case "action" -> action.name().toLowerCase(Locale.ROOT);
            case "seqnum" -> seqnum;
            default -> device.field(name);
        };
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS;
    }
}
