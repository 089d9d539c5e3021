package dev.spelunk.systemd.internal.bus.wire;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.systemd.internal.Library;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The kinds of names in D-Bus, as libsystemd judges them. */
public enum NameKind {
    BUS("bus name"),
    PATH("object path"),
    INTERFACE("interface name"),
    ERROR("error name"),
    MEMBER("member name");

    private static final int REMEMBERED = 256;

    private final String description;

    @SuppressWarnings("ImmutableEnumChecker") // only a cache
    private final Map<String, MemorySegment> known = new ConcurrentHashMap<>();

    NameKind(String description) {
        this.description = description;
    }

    /** The name as a C string; throws if it is not of this kind. A program uses the same few again and again. */
    public MemorySegment text(String name) {
        MemorySegment text = known.get(name);
        if (text == null) {
            Library.load();
            text = CStrings.allocate(Arena.ofAuto(), name);
            if (!accepts(text)) {
                throw new IllegalArgumentException("'" + name + "' is not a D-Bus " + description);
            }
            if (known.size() >= REMEMBERED) {
                known.clear();
            }
            known.put(name, text);
        }
        return text;
    }

    public String require(String name) {
        text(name);
        return name;
    }

    private boolean accepts(MemorySegment text) {
        int verdict = switch (this) {
            case BUS -> sd_bus_service_name_is_valid(text);
            case PATH -> sd_bus_object_path_is_valid(text);
            case INTERFACE, ERROR -> sd_bus_interface_name_is_valid(text);
            case MEMBER -> sd_bus_member_name_is_valid(text);
        };
        return verdict > 0;
    }
}
