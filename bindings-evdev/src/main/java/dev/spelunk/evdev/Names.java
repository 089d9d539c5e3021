package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.evdev.internal.Library;
import dev.spelunk.libc.internal.call.CStrings;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Field;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** libevdev's names, each fetched once. Threads may race to fill a place; they put the same text there. */
final class Names {
    private static final @Nullable String[] TYPES = new String[Codes.EV_CNT];
    private static final @Nullable String[] CODES = new String[Codes.EV_CNT * Codes.KEY_CNT];

    /** libevdev parses only some aliases, so the way back goes through the headers' constants, and then through the
     * names that it gives: it may know ones that the headers of this build did not. */
    static final class Reverse {
        static final Map<String, EventCode> CODES = read();

        private static Map<String, EventCode> read() {
            Map<String, Integer> numbers = new TreeMap<>();
            for (Field field : Codes.class.getFields()) {
                try {
                    numbers.put(field.getName(), field.getInt(null));
                } catch (IllegalAccessException e) {
                    throw new AssertionError(e);
                }
            }
            Map<String, EventCode> codes = new TreeMap<>();
            numbers.forEach((name, code) -> {
                String prefix = name.startsWith("FF_STATUS_") ? "FF_STATUS" : name.substring(0, name.indexOf('_'));
                Integer type = numbers.get("EV_" + (prefix.equals("BTN") ? "KEY" : prefix));
                if (type != null
                        && !name.matches(prefix + "_(MAX|CNT|MAX_EFFECTS|MIN_INTERESTING|(EFFECT|WAVEFORM)_M..)")) {
                    codes.put(name, new EventCode(type, code));
                }
            });
            for (int type = 0; type < Codes.EV_CNT; type++) {
                for (int code = 0, last = maxCode(type); code <= last; code++) {
                    String name = code(type, code);
                    if (!name.equals(Integer.toString(code)) && !numbers.containsKey(name)) {
                        codes.put(name, new EventCode(type, code));
                    }
                }
            }
            return Collections.unmodifiableMap(codes);
        }

        private Reverse() {}
    }

    private Names() {}

    static String type(int type) {
        if (type < 0 || type >= Codes.EV_MAX) {
            return Integer.toString(type);
        }
        String name = TYPES[type];
        if (name == null) {
            Library.load();
            name = orNumber(libevdev_event_type_get_name(type), type);
            TYPES[type] = name;
        }
        return name;
    }

    static String code(int type, int code) {
        if (type < 0 || type >= Codes.EV_CNT || code < 0 || code >= Codes.KEY_CNT) {
            return Integer.toString(code);
        }
        String name = CODES[type * Codes.KEY_CNT + code];
        if (name == null) {
            Library.load();
            // The low codes of EV_FF are the ids of effects, though libevdev has status names for two.
            name = orNumber(
                    type == Codes.EV_FF && code < Codes.FF_EFFECT_MIN
                            ? MemorySegment.NULL
                            : libevdev_event_code_get_name(type, code),
                    code);
            CODES[type * Codes.KEY_CNT + code] = name;
        }
        return name;
    }

    static String property(int property) {
        Library.load();
        return orNumber(libevdev_property_get_name(property), property);
    }

    /** The greatest code of a type, or -1 for a type that has none. */
    static int maxCode(int type) {
        Library.load();
        return libevdev_event_type_get_max(type);
    }

    private static String orNumber(MemorySegment name, int number) {
        return requireNonNullElse(CStrings.text(name), Integer.toString(number));
    }
}
