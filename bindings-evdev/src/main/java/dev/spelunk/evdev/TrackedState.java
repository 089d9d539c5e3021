package dev.spelunk.evdev;

import static dev.spelunk.evdev.Codes.ABS_CNT;
import static dev.spelunk.evdev.Codes.ABS_MT_POSITION_X;
import static dev.spelunk.evdev.Codes.ABS_MT_SLOT;
import static dev.spelunk.evdev.Codes.ABS_MT_TOOL_Y;
import static dev.spelunk.evdev.Codes.ABS_MT_TRACKING_ID;
import static dev.spelunk.evdev.Codes.EV_ABS;
import static dev.spelunk.evdev.Codes.EV_KEY;
import static dev.spelunk.evdev.Codes.EV_LED;
import static dev.spelunk.evdev.Codes.EV_SW;
import static dev.spelunk.evdev.Codes.EV_SYN;
import static dev.spelunk.evdev.Codes.KEY_CNT;
import static dev.spelunk.evdev.Codes.LED_CNT;
import static dev.spelunk.evdev.Codes.SW_CNT;
import static dev.spelunk.evdev.Codes.SYN_MT_REPORT;
import static dev.spelunk.evdev.Codes.SYN_REPORT;

import dev.spelunk.evdev.raw.LibEvdev;
import java.io.ByteArrayOutputStream;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A device's state as of the last event that was handed out. Events bypass libevdev, so this stands in for its
 * bookkeeping, and is handed back to it when it has to work out a catch-up.
 */
final class TrackedState {
    private static final List<Integer> STATEFUL = List.of(EV_KEY, EV_LED, EV_SW, EV_ABS);

    private final DeviceDescription description;
    private final int[] keys = new int[KEY_CNT];
    private final int[] leds = new int[LED_CNT];
    private final int[] switches = new int[SW_CNT];
    private final int[] axes = new int[ABS_CNT];
    private final int[][] slots;

    /** Starts from what libevdev has just read from the kernel. */
    TrackedState(MemorySegment device, DeviceDescription description) {
        this.description = description;
        slots = new int[Math.max(0, LibEvdev.libevdev_get_num_slots(device))][ABS_CNT];
        for (int type : STATEFUL) {
            for (int code : description.codes(type)) {
                values(type)[code] = LibEvdev.libevdev_get_event_value(device, type, code);
                for (int slot = 0; type == EV_ABS && isOfSlot(code) && slot < slots.length; slot++) {
                    slots[slot][code] = LibEvdev.libevdev_get_slot_value(device, slot, code);
                }
            }
        }
    }

    void apply(int type, int code, int value) {
        if (type == EV_KEY && code < KEY_CNT) {
            keys[code] = value;
        } else if (type == EV_ABS && code < ABS_CNT) {
            (isOfSlot(code) ? slots[currentSlot()] : axes)[code] = value;
        } else if ((type == EV_LED || type == EV_SW) && code < values(type).length) {
            values(type)[code] = value;
        }
    }

    /** The slot that multitouch events now belong to, or -1 on a device without slots. */
    int currentSlot() {
        return Math.min(Math.max(axes[ABS_MT_SLOT], 0), slots.length - 1);
    }

    void copyTo(MemorySegment device) {
        for (int type : STATEFUL) {
            for (int code : description.codes(type)) {
                if (type == EV_ABS && isOfSlot(code)) {
                    for (int slot = 0; slot < slots.length; slot++) {
                        LibEvdev.libevdev_set_slot_value(device, slot, code, slots[slot][code]);
                    }
                } else {
                    LibEvdev.libevdev_set_event_value(device, type, code, values(type)[code]);
                }
            }
        }
    }

    /** A catch-up has no events for the axes of a touch that has ended, so those are taken over directly. */
    void copyIdleSlotsFrom(MemorySegment device) {
        for (int slot = 0; slot < slots.length; slot++) {
            for (int code : description.codes(EV_ABS)) {
                if (isOfSlot(code)
                        && code != ABS_MT_TRACKING_ID
                        && LibEvdev.libevdev_get_slot_value(device, slot, ABS_MT_TRACKING_ID) == -1) {
                    slots[slot][code] = LibEvdev.libevdev_get_slot_value(device, slot, code);
                }
            }
        }
    }

    /** A frame that ends every touch and releases every key, or nothing if none is down. */
    byte[] releases(long time) {
        ByteArrayOutputStream events = new ByteArrayOutputStream();
        for (int slot = 0; slot < slots.length; slot++) {
            if (description.has(EV_ABS, ABS_MT_TRACKING_ID) && slots[slot][ABS_MT_TRACKING_ID] != -1) {
                events.writeBytes(Structs.of(time, EV_ABS, ABS_MT_SLOT, slot));
                events.writeBytes(Structs.of(time, EV_ABS, ABS_MT_TRACKING_ID, -1));
            }
        }
        // Without slots, an empty list of contacts says it.
        if (description.has(EV_ABS, ABS_MT_POSITION_X) && !description.has(EV_ABS, ABS_MT_SLOT)) {
            events.writeBytes(Structs.of(time, EV_SYN, SYN_MT_REPORT, 0));
        }
        new TreeSet<>(on(EV_KEY)).forEach(key -> events.writeBytes(Structs.of(time, EV_KEY, key, 0)));
        if (events.size() > 0) {
            events.writeBytes(Structs.of(time, EV_SYN, SYN_REPORT, 0));
        }
        return events.toByteArray();
    }

    DeviceState snapshot() {
        return new DeviceState(
                on(EV_KEY),
                on(EV_LED),
                on(EV_SW),
                axisValues(axes, false),
                Stream.of(slots).map(slot -> axisValues(slot, true)).toList());
    }

    private Set<Integer> on(int type) {
        return description.codes(type).stream()
                .filter(code -> values(type)[code] != 0)
                .collect(Collectors.toSet());
    }

    private Map<Integer, Integer> axisValues(int[] values, boolean ofSlot) {
        return description.codes(EV_ABS).stream()
                .filter(code -> isOfSlot(code) == ofSlot)
                .collect(Collectors.toMap(code -> code, code -> values[code]));
    }

    private boolean isOfSlot(int code) {
        return code > ABS_MT_SLOT && code <= ABS_MT_TOOL_Y && slots.length > 0;
    }

    private int[] values(int type) {
        return switch (type) {
            case EV_KEY -> keys;
            case EV_LED -> leds;
            case EV_SW -> switches;
            default -> axes;
        };
    }
}
