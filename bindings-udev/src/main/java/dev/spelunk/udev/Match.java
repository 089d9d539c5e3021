package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.udev.raw.LibUdev;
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
        PARENT;

        @SuppressWarnings("ImmutableEnumChecker") // it only remembers the function's address
        private final CFunction add = CFunction.of(LibUdev.class, function());

        private String function() {
            return "udev_enumerate_add_match_" + name().toLowerCase(Locale.ROOT);
        }
    }

    /** Returns false if no device can pass, since the parent is gone. */
    boolean addTo(MemorySegment enumerate, Udev udev) {
        Optional<Integer> result = switch (kind) {
            case SUBSYSTEM, SYSNAME, TAG -> Optional.of(kind.add.status(enumerate, value));
            case PROPERTY, SYSATTR -> Optional.of(kind.add.status(enumerate, key, value));
            case PARENT ->
                udev.<Integer>withDevice(
                        Udev.BY_SYSPATH, new Object[] {value}, parent -> kind.add.status(enumerate, parent));
        };
        result.ifPresent(status -> CFunction.check(status, toString(), ""));
        return result.isPresent();
    }

    @Override
    public String toString() {
        return kind.function() + " " + (key.isEmpty() ? "" : key + "=") + value;
    }
}
