package dev.spelunk.evdev;

import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What is pressed, lit and touched at one moment.
 *
 * @param keys the codes of the keys and buttons that are down
 * @param leds the codes of the LEDs that are lit
 * @param switches the codes of the switches that are on
 * @param axes the value of each absolute axis that is not a slot's
 * @param slots for each multitouch slot the value of each of its axes; an {@code ABS_MT_TRACKING_ID} of -1 is no touch
 */
public record DeviceState(
        Set<Integer> keys,
        Set<Integer> leds,
        Set<Integer> switches,
        Map<Integer, Integer> axes,
        List<Map<Integer, Integer>> slots) {
    /** Nothing is on. */
    public static final DeviceState NONE = new DeviceState(Set.of(), Set.of(), Set.of(), Map.of(), List.of());

    /** Copies the parts. */
    public DeviceState {
        keys = Set.copyOf(keys);
        leds = Set.copyOf(leds);
        switches = Set.copyOf(switches);
        axes = Map.copyOf(axes);
        slots = slots.stream().map(Map::copyOf).toList();
    }
}
