package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Locale;
import java.util.Optional;

/** One match of a {@code udev_enumerate}. The key is a property's or an attribute's name, and else empty. */
record Match(Kind kind, String key, String value) {
    enum Kind {
        SUBSYSTEM,
        SYSNAME,
        PROPERTY,
        SYSATTR,
        TAG,
        PARENT
    }

    /** Returns false if it is clear already that nothing will match. */
    boolean addTo(MemorySegment enumerate, Udev udev) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment name = CStrings.allocate(arena, key);
            MemorySegment pattern = CStrings.allocate(arena, value);
            Optional<Integer> result = switch (kind) {
                case SUBSYSTEM -> Optional.of(udev_enumerate_add_match_subsystem(enumerate, pattern));
                case SYSNAME -> Optional.of(udev_enumerate_add_match_sysname(enumerate, pattern));
                case PROPERTY -> Optional.of(udev_enumerate_add_match_property(enumerate, name, pattern));
                case SYSATTR -> Optional.of(udev_enumerate_add_match_sysattr(enumerate, name, pattern));
                case TAG -> Optional.of(udev_enumerate_add_match_tag(enumerate, pattern));
                case PARENT ->
                    udev.<Integer>withDevice(
                            Udev.BY_SYSPATH,
                            new Object[] {value},
                            parent -> udev_enumerate_add_match_parent(enumerate, parent));
            };
            result.ifPresent(status -> CFunction.check(status, toString(), ""));
            return result.isPresent();
        }
    }

    @Override
    public String toString() {
        return "udev_enumerate_add_match_" + kind.name().toLowerCase(Locale.ROOT) + " "
                + (key.isEmpty() ? "" : key + "=") + value;
    }
}
