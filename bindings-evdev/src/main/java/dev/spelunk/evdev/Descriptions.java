package dev.spelunk.evdev;

import static dev.spelunk.evdev.raw.LibEvdev.*;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_enable_event_code;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_enable_property;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_abs_info;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_id_bustype;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_id_product;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_id_vendor;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_id_version;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_name;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_phys;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_get_uniq;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_has_event_code;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_has_event_type;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_has_property;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_new;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_set_id_bustype;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_set_id_product;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_set_id_vendor;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_set_id_version;
import static dev.spelunk.evdev.raw.LibEvdev.libevdev_set_name;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spelunk.evdev.internal.Library;
import dev.spelunk.evdev.raw.LibEvdev;
import dev.spelunk.evdev.raw.input_absinfo;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.stream.IntStream;

/** Carries a description out of and into a {@code struct libevdev}. */
final class Descriptions {
    private Descriptions() {}

    static Handle newDevice(String description) {
        Library.load();
        MemorySegment device = libevdev_new();
        if (device.address() == 0) {
            throw new ErrnoException("libevdev_new", description, LibC.ENOMEM());
        }
        return Handle.own(description, device, LibEvdev::libevdev_free);
    }

    static DeviceDescription read(MemorySegment device) {
        DeviceDescription.Parts parts = new DeviceDescription.Parts();
        parts.name = libevdev_get_name(device).getString(0);
        parts.physicalPath = requireNonNullElse(CStrings.text(libevdev_get_phys(device)), "");
        parts.uniqueId = requireNonNullElse(CStrings.text(libevdev_get_uniq(device)), "");
        parts.ids = new DeviceIds(
                libevdev_get_id_bustype(device),
                libevdev_get_id_vendor(device),
                libevdev_get_id_product(device),
                libevdev_get_id_version(device));
        IntStream.range(0, Codes.INPUT_PROP_CNT)
                .filter(property -> libevdev_has_property(device, property) == 1)
                .forEach(parts.properties::set);
        for (int type = 0; type < Codes.EV_CNT; type++) {
            int max = libevdev_has_event_type(device, type) == 1 ? Names.maxCode(type) : -1;
            for (int code = 0; code <= max; code++) {
                if (libevdev_has_event_code(device, type, code) == 1) {
                    parts.enable(type, code);
                }
            }
        }
        parts.axes.replaceAll((code, _) -> {
            MemorySegment info = libevdev_get_abs_info(device, code);
            parts.values.put(code, input_absinfo.value(info));
            return new AxisRange(
                    input_absinfo.minimum(info),
                    input_absinfo.maximum(info),
                    input_absinfo.fuzz(info),
                    input_absinfo.flat(info),
                    input_absinfo.resolution(info));
        });
        return new DeviceDescription(parts);
    }

    static void write(DeviceDescription description, MemorySegment device) {
        try (Arena arena = Arena.ofConfined()) {
            libevdev_set_name(device, CStrings.allocate(arena, description.name()));
            libevdev_set_id_bustype(device, description.ids().bus());
            libevdev_set_id_vendor(device, description.ids().vendor());
            libevdev_set_id_product(device, description.ids().product());
            libevdev_set_id_version(device, description.ids().version());
            description.properties().forEach(property -> libevdev_enable_property(device, property));
            for (int type : description.types()) {
                for (int code : description.codes(type)) {
                    MemorySegment data = switch (type) {
                        case Codes.EV_ABS ->
                            absinfo(requireNonNull(description.axes().get(code)), description.axisValue(code), arena);
                        case Codes.EV_REP -> arena.allocate(C_INT);
                        default -> MemorySegment.NULL;
                    };
                    if (libevdev_enable_event_code(device, type, code, data) < 0) {
                        throw new ErrnoException(
                                "libevdev_enable_event_code", new EventCode(type, code).toString(), LibC.EINVAL());
                    }
                }
            }
        }
    }

    static MemorySegment absinfo(AxisRange range, int value, Arena arena) {
        MemorySegment info = input_absinfo.allocate(arena);
        input_absinfo.value(info, value);
        input_absinfo.minimum(info, range.min());
        input_absinfo.maximum(info, range.max());
        input_absinfo.fuzz(info, range.fuzz());
        input_absinfo.flat(info, range.flat());
        input_absinfo.resolution(info, range.resolution());
        return info;
    }
}
