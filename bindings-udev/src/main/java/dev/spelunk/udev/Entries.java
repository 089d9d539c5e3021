package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.internal.call.CStrings;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Copies libudev's lists, which are only borrowed from their object. Text that is not UTF-8 stays {@link Bytes}. */
final class Entries {
    private Entries() {}

    static List<Object> names(MemorySegment first) {
        List<Object> names = new ArrayList<>();
        for (MemorySegment entry = first; entry.address() != 0; entry = udev_list_entry_get_next(entry)) {
            names.add(requireNonNull(CStrings.field(udev_list_entry_get_name(entry))));
        }
        return List.copyOf(names);
    }

    static Map<String, Object> values(MemorySegment first) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (MemorySegment entry = first; entry.address() != 0; entry = udev_list_entry_get_next(entry)) {
            values.put(
                    udev_list_entry_get_name(entry).getString(0),
                    requireNonNullElse(CStrings.field(udev_list_entry_get_value(entry)), ""));
        }
        return Collections.unmodifiableMap(values);
    }

    static Map<String, String> asText(Map<String, Object> values) {
        Map<String, String> texts = new LinkedHashMap<>();
        values.forEach((name, value) -> texts.put(name, value.toString()));
        return Collections.unmodifiableMap(texts);
    }

    static Bytes asBytes(Object value) {
        return value instanceof Bytes bytes ? bytes : Bytes.of(value.toString());
    }
}
