package dev.spelunk.evdev;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What an input device is and what it can report. Immutable: each {@code with} returns a changed copy, so that one from
 * a device or a recording is also the plan for a {@link VirtualDevice}. It outlives them.
 */
public final class DeviceDescription {
    /** The kernel's own limit. */
    static final int MAX_SLOTS = 1024;

    /** The parts, which are changed only before a description holds them. */
    static final class Parts {
        String name = "";
        String physicalPath = "";
        String uniqueId = "";
        DeviceIds ids = new DeviceIds(Codes.BUS_VIRTUAL, 0, 0, 0);
        final BitSet properties = new BitSet();
        final Map<Integer, BitSet> codes = new TreeMap<>();
        final Map<Integer, AxisRange> axes = new TreeMap<>();

        // These two say how a virtual device starts, and not what the device is.
        final Map<Integer, Integer> values = new TreeMap<>();
        boolean recorded;

        void enable(int type, int code) {
            if (type != Codes.EV_SYN) {
                codes.computeIfAbsent(type, _ -> new BitSet()).set(code);
            }
            // The kernel has no bit for each of the two, and some recordings set only one.
            if (type == Codes.EV_REP) {
                requireNonNull(codes.get(type)).set(0, Codes.REP_CNT);
            }
            if (type == Codes.EV_ABS) {
                axes.putIfAbsent(code, AxisRange.of(0, 0));
            }
        }

        void add(Parts other) {
            properties.or(other.properties);
            axes.putAll(other.axes);
            values.putAll(other.values);
            other.codes.forEach((type, bits) ->
                    codes.computeIfAbsent(type, _ -> new BitSet()).or(bits));
        }

        List<Object> all() {
            return List.of(name, physicalPath, uniqueId, ids, properties, codes, axes);
        }
    }

    private final Parts parts;

    DeviceDescription(Parts parts) {
        this.parts = parts;
    }

    /** A device on the virtual bus that reports nothing yet. */
    public static DeviceDescription named(String name) {
        return new DeviceDescription(new Parts()).withName(name);
    }

    private DeviceDescription change(Consumer<Parts> change) {
        Parts copy = new Parts();
        copy.name = parts.name;
        copy.physicalPath = parts.physicalPath;
        copy.uniqueId = parts.uniqueId;
        copy.ids = parts.ids;
        copy.recorded = parts.recorded;
        copy.add(parts);
        change.accept(copy);
        return new DeviceDescription(copy);
    }

    /** A device with the keys of a full keyboard, on which any {@link KeyboardLayout} can type. */
    public static DeviceDescription keyboard(String name) {
        return named(name)
                .with(Codes.EV_KEY, Spelling.KEYS.stream().mapToInt(key -> key).toArray());
    }

    DeviceDescription asRecorded() {
        return change(copy -> copy.recorded = true);
    }

    boolean isRecorded() {
        return parts.recorded;
    }

    /** The same plugged in elsewhere, by which rules and queries can tell a virtual device from its original. */
    public DeviceDescription withPhysicalPath(String path) {
        return change(copy -> copy.physicalPath = requireNonNull(path));
    }

    /** The same with the value at which an axis of a virtual device starts. Equality ignores it. */
    public DeviceDescription withAxisValue(int code, int value) {
        if (!has(Codes.EV_ABS, code)) {
            throw new IllegalArgumentException(name() + " has no " + new EventCode(Codes.EV_ABS, code));
        }
        return change(copy -> copy.values.put(code, value));
    }

    /** The value at which an axis starts: the one it had when its device was opened, or else 0. */
    public int axisValue(int code) {
        return parts.values.getOrDefault(code, 0);
    }

    /** The same under another name. */
    public DeviceDescription withName(String name) {
        return change(copy -> copy.name = requireNonNull(name));
    }

    /** The same with other ids. */
    public DeviceDescription withIds(DeviceIds ids) {
        return change(copy -> copy.ids = requireNonNull(ids));
    }

    /** The same with more codes of a type: {@code with(EV_KEY, KEY_A, KEY_B)}. An axis needs {@link #withAxis}. */
    public DeviceDescription with(int type, int... codes) {
        if (type == Codes.EV_ABS) {
            throw new IllegalArgumentException("an absolute axis needs a range: use withAxis");
        }
        return change(copy -> IntStream.of(codes).forEach(code -> copy.enable(type, requireCode(type, code))));
    }

    /** The same with an absolute axis. The greatest value of {@code ABS_MT_SLOT} is one less than the number of touches. */
    public DeviceDescription withAxis(int code, AxisRange range) {

        return change(copy -> {
            copy.enable(Codes.EV_ABS, requireCode(Codes.EV_ABS, code));
            copy.axes.put(code, requireSane(code, requireNonNull(range)));
        });
    }

    /** The same with a property, such as {@link Codes#INPUT_PROP_DIRECT}. */
    public DeviceDescription withProperty(int property) {
        return change(copy -> copy.properties.set(Objects.checkIndex(property, Codes.INPUT_PROP_CNT)));
    }

    /** The same, and able to report all that {@code other} can, with that one's ranges. */
    public DeviceDescription withAllOf(DeviceDescription other) {
        return change(copy -> copy.add(other.parts));
    }

    /** The same without any code of a type. */
    public DeviceDescription without(int type) {
        return change(copy -> {
            copy.codes.remove(type);
            copy.axes.keySet().removeIf(_ -> type == Codes.EV_ABS);
            copy.values.keySet().retainAll(copy.axes.keySet());
        });
    }

    /** libevdev allocates by the number of slots, and does not check it. */
    static AxisRange requireSane(int code, AxisRange range) {
        if (code == Codes.ABS_MT_SLOT && (range.max() < 0 || range.max() >= MAX_SLOTS)) {
            throw new IllegalArgumentException("a device has 1 to " + MAX_SLOTS + " slots");
        }
        return range;
    }

    private static int requireCode(int type, int code) {
        if (code < 0 || code > Names.maxCode(type)) {
            throw new IllegalArgumentException(code + " is not a code of the type " + Names.type(type));
        }
        return code;
    }

    /** The name. */
    public String name() {
        return parts.name;
    }

    /** Where it is plugged in, such as {@code usb-0000:00:14.0-2/input0}. */
    public Optional<String> physicalPath() {
        return Optional.of(parts.physicalPath).filter(text -> !text.isEmpty());
    }

    /** Its serial number or Bluetooth address. */
    public Optional<String> uniqueId() {
        return Optional.of(parts.uniqueId).filter(text -> !text.isEmpty());
    }

    /** Its bus, vendor, product and version. */
    public DeviceIds ids() {
        return parts.ids;
    }

    /** Its {@code INPUT_PROP_} numbers, in order. */
    public List<Integer> properties() {
        return parts.properties.stream().boxed().toList();
    }

    /** The types that it can report, in order, besides {@code EV_SYN}. */
    public List<Integer> types() {
        return List.copyOf(parts.codes.keySet());
    }

    /** The codes of a type that it can report, in order. */
    public List<Integer> codes(int type) {
        return parts.codes.getOrDefault(type, new BitSet()).stream().boxed().toList();
    }

    /** Whether it can report this. Every device has {@code EV_SYN}. */
    public boolean has(int type, int code) {
        BitSet codes = parts.codes.get(type);
        return code >= 0 && (type == Codes.EV_SYN ? code <= Codes.SYN_MAX : codes != null && codes.get(code));
    }

    /** The ranges of its absolute axes, by code. */
    public Map<Integer, AxisRange> axes() {
        return Collections.unmodifiableMap(parts.axes);
    }

    /** What it looks like. */
    public Set<DeviceKind> kinds() {
        return DeviceKind.of(this);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DeviceDescription description && parts.all().equals(description.parts.all());
    }

    @Override
    public int hashCode() {
        return parts.all().hashCode();
    }

    /** All of it, in lines for people. */
    @Override
    public String toString() {
        List<String> lines = new ArrayList<>(List.of(
                "name: " + name(),
                "ids: " + ids(),
                "kinds: " + words(kinds().stream().map(DeviceKind::toString))));
        physicalPath().ifPresent(path -> lines.add("physical path: " + path));
        lines.add("properties: " + words(properties().stream().map(Names::property)));
        for (int type : types()) {
            if (type != Codes.EV_ABS) {
                lines.add(Names.type(type) + ": " + words(codes(type).stream().map(code -> Names.code(type, code))));
            }
        }
        axes().forEach((code, range) -> lines.add("%s: %d to %d, fuzz %d, flat %d, resolution %d"
                .formatted(
                        Names.code(Codes.EV_ABS, code),
                        range.min(),
                        range.max(),
                        range.fuzz(),
                        range.flat(),
                        range.resolution())));
        lines.removeIf(line -> line.endsWith(": "));
        return String.join("\n", lines);
    }

    private static String words(Stream<String> words) {
        return words.collect(Collectors.joining(" "));
    }
}
