package dev.spelunk.udev;

import static dev.spelunk.udev.raw.LibUdev.*;

import dev.spelunk.fun.Row;
import dev.spelunk.libc.internal.CStrings;
import dev.spelunk.udev.raw.LibUdev;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One device, as it was when it was read. Immutable. */
public final class Device implements Row {
    private final Map<String, Object> fields = new LinkedHashMap<>();

    private Device() {}

    /** Null if the device has vanished. */
    static @Nullable Device read(MemorySegment udev, String syspath) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment pointer = udev_device_new_from_syspath(udev, CStrings.allocate(arena, syspath));
            if (pointer.address() == 0) {
                return null;
            }
            pointer.reinterpret(arena, LibUdev::udev_device_unref);
            Device device = new Device();
            device.put("syspath", udev_device_get_syspath(pointer));
            device.put("sysname", udev_device_get_sysname(pointer));
            device.put("subsystem", udev_device_get_subsystem(pointer));
            device.put("devtype", udev_device_get_devtype(pointer));
            for (MemorySegment entry = udev_device_get_properties_list_entry(pointer);
                    entry.address() != 0;
                    entry = udev_list_entry_get_next(entry)) {
                device.put(udev_list_entry_get_name(entry).getString(0), udev_list_entry_get_value(entry));
            }
            return device;
        }
    }

    private void put(String name, MemorySegment string) {
        Object value = CStrings.field(string);
        if (value != null) {
            fields.put(name, value);
        }
    }

    /** The device's directory, such as {@code /sys/devices/virtual/mem/null}. */
    public String syspath() {
        return String.valueOf(fields.get("syspath"));
    }

    /** The subsystem, such as {@code block}; empty text for a device that has none. */
    public String subsystem() {
        return fields.getOrDefault("subsystem", "").toString();
    }

    @Override
    public @Nullable Object field(String name) {
        return fields.get(name);
    }

    @Override
    public List<String> fieldNames() {
        return List.copyOf(fields.keySet());
    }
}
