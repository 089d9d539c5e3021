package dev.spelunk.systemd.internal.bus.wire;

import static dev.spelunk.systemd.raw.LibSystemd.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.bus.Variant;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.reflect.Array;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Appends Java values to a message, as a signature directs. */
public final class Encoder {
    // A bus drops the connection of a client that goes past either, whatever its own limits are.
    private static final long LARGEST_ARRAY = 64L << 20;
    private static final int DEEPEST = 32;

    /** All of a header but its path: at most six names or signatures of 255 bytes, and a few numbers. */
    private static final int HEADER = 2048;

    private final MemorySegment message;
    private final MemorySegment slot;
    private final MessageLimits limits;
    private final long room;
    private long size;
    private int descriptors;
    private int depth;

    private Encoder(MemorySegment message, MemorySegment slot, MessageLimits limits) {
        this.message = message;
        this.slot = slot;
        this.limits = limits;
        this.room = limits.bytes()
                - HEADER
                - Header.text(sd_bus_message_get_path(message)).length();
    }

    /** Returns the weight of the values in a bounded queue. {@code slot} is scratch memory for one {@code long}. */
    public static long append(
            MemorySegment message, MemorySegment slot, String signature, List<?> values, MessageLimits limits) {
        Encoder encoder = new Encoder(message, slot, limits);
        encoder.grow(1, 0);
        encoder.appendAll(signature, values);
        return Body.weight(limits.bytes() - encoder.room + encoder.size, encoder.descriptors);
    }

    private void appendAll(String signature, List<?> values) {
        List<String> types = Signatures.split(signature);
        if (types.size() != values.size()) {
            throw new IllegalArgumentException(
                    "the signature '" + signature + "' takes " + types.size() + " values, not " + values.size());
        }
        for (int i = 0; i < types.size(); i++) {
            append(types.get(i), values.get(i));
        }
    }

    private void append(String type, @Nullable Object given) {
        Object value = requireNonNull(given, "D-Bus has no null");
        switch (type.charAt(0)) {
            case 'a' -> array(type, value);
            case '(' -> {
                String members = inside(type);
                container(SD_BUS_TYPE_STRUCT(), members, () -> appendAll(members, as(List.class, value, type)));
            }
            case 'v' -> {
                Variant variant = Variants.of(value);
                String held = variant.signature();
                container(SD_BUS_TYPE_VARIANT(), held, () -> append(held, variant.value()));
            }
            case 's', 'o', 'g' -> text(type, value instanceof Path ? value : as(String.class, value, type));
            case 'h' -> descriptor(type, as(Fd.class, value, type));
            default -> basic(type, slot, number(type, value));
        }
    }

    private void descriptor(String type, Fd fd) {
        if (++descriptors > limits.descriptors()) {
            throw beyond(limits.descriptors() + " descriptors");
        }
        fd.withNumber(number -> {
            slot.set(C_INT, 0, number);
            return basic(type, slot, Integer.BYTES);
        });
    }

    private void array(String type, Object value) {
        String element = type.substring(1);
        if (element.equals("y") && (value instanceof byte[] || value instanceof Bytes)) {
            byte[] bytes = value instanceof Bytes exact ? exact.toArray() : (byte[]) value;
            requireFits(bytes.length);
            grow(Integer.BYTES, (long) Integer.BYTES + bytes.length);
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment data = arena.allocateFrom(C_CHAR, bytes);
                check(sd_bus_message_append_array(message, (byte) 'y', data, bytes.length), type);
            }
        } else if (element.startsWith("{")) {
            Map<?, ?> map = as(Map.class, value, type);
            String pair = inside(element);
            container(
                    SD_BUS_TYPE_ARRAY(),
                    element,
                    () -> map.forEach(
                            (key, held) -> container(SD_BUS_TYPE_DICT_ENTRY(), pair, () -> entry(pair, key, held))));
        } else {
            Collection<?> values = elements(value, type);
            container(SD_BUS_TYPE_ARRAY(), element, () -> values.forEach(each -> append(element, each)));
        }
    }

    private void entry(String types, @Nullable Object key, @Nullable Object value) {
        try {
            appendAll(types, Arrays.asList(key, value));
        } catch (IllegalArgumentException unfit) {
            throw new IllegalArgumentException("at the key '" + key + "': " + unfit.getMessage(), unfit);
        }
    }

    /** The elements of a collection, or of a Java array of any type. */
    public static Collection<?> elements(Object value, String type) {
        if (!value.getClass().isArray()) {
            return as(Collection.class, value, type);
        }
        return new AbstractList<Object>() {
            @Override
            public Object get(int index) {
                return Array.get(value, index);
            }

            @Override
            public int size() {
                return Array.getLength(value);
            }
        };
    }

    private void container(int kind, String contents, Runnable fill) {
        if (++depth > DEEPEST) {
            throw new IllegalArgumentException("D-Bus values nest at most " + DEEPEST + " deep");
        }
        if (kind == SD_BUS_TYPE_VARIANT()) {
            grow(1, contents.length() + 2L);
        } else if (kind == SD_BUS_TYPE_ARRAY()) {
            grow(Integer.BYTES, Integer.BYTES);
            grow(alignment(contents), 0);
        } else {
            grow(Long.BYTES, 0);
        }
        long start = size;
        try (Arena arena = Arena.ofConfined()) {
            check(sd_bus_message_open_container(message, (byte) kind, arena.allocateFrom(contents)), contents);
        }
        fill.run();
        if (kind == SD_BUS_TYPE_ARRAY()) {
            requireFits(size - start);
        }
        check(sd_bus_message_close_container(message), contents);
        depth--;
    }

    private void text(String type, Object text) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment string = CStrings.allocate(arena, text);
            // Its length comes first, in as many bytes as it is aligned to.
            basic(type, string, alignment(type) + string.byteSize());
        }
    }

    /** Puts a number or a truth value into the slot, and returns its size. */
    private int number(String type, Object value) {
        int bytes = alignment(type);
        long bits = switch (type) {
            case "b" -> as(Boolean.class, value, type) ? 1 : 0;
            case "d" -> Double.doubleToRawLongBits(as(Number.class, value, type).doubleValue());
            default -> whole(type, value, bytes * Byte.SIZE);
        };
        switch (bytes) {
            case Byte.BYTES -> slot.set(C_CHAR, 0, (byte) bits);
            case Short.BYTES -> slot.set(C_SHORT, 0, (short) bits);
            case Integer.BYTES -> slot.set(C_INT, 0, (int) bits);
            default -> slot.set(C_LONG, 0, bits);
        }
        return bytes;
    }

    private static long whole(String type, Object value, int width) {
        if (value instanceof Integer fitting && type.equals("i")) {
            return fitting;
        }
        BigInteger number = switch (value) {
            case Byte b when type.equals("y") -> BigInteger.valueOf(Byte.toUnsignedInt(b));
            case Byte _, Short _, Integer _, Long _ -> BigInteger.valueOf(((Number) value).longValue());
            default -> as(BigInteger.class, value, type);
        };
        boolean signed = "nix".contains(type);
        if (signed ? number.bitLength() >= width : number.signum() < 0 || number.bitLength() > width) {
            throw new IllegalArgumentException(number + " is out of range for the D-Bus type '" + type + "'");
        }
        return number.longValue();
    }

    private int basic(String type, MemorySegment value, long bytes) {
        grow(alignment(type), bytes);
        return check(sd_bus_message_append_basic(message, (byte) type.charAt(0), value), type);
    }

    /** From the D-Bus specification. For a number it is also the size. */
    private static int alignment(String type) {
        return switch (type.charAt(0)) {
            case 'y', 'g', 'v' -> Byte.BYTES;
            case 'n', 'q' -> Short.BYTES;
            case 'b', 'i', 'u', 'h', 's', 'o', 'a' -> Integer.BYTES;
            default -> Long.BYTES;
        };
    }

    private void grow(int alignment, long bytes) {
        size += (-size & (alignment - 1)) + bytes;
        if (size > room) {
            throw beyond(limits.bytes() % (1 << 20) == 0 ? (limits.bytes() >> 20) + " MiB" : limits.bytes() + " bytes");
        }
    }

    private static void requireFits(long array) {
        if (array > LARGEST_ARRAY) {
            throw new IllegalArgumentException("a D-Bus array takes at most 64 MiB, with its padding");
        }
    }

    private static IllegalArgumentException beyond(String limit) {
        return new IllegalArgumentException(
                "a D-Bus message takes at most " + limit + "; if the bus allows more, call Bus.setMessageLimits");
    }

    private static int check(int result, String type) {
        if (result == -LibC.EINVAL()) {
            throw new IllegalArgumentException("a value is not valid for the D-Bus type '" + type + "'");
        }
        return CFunction.check(result, "sd_bus_message_append", type);
    }

    private static String inside(String type) {
        return type.substring(1, type.length() - 1);
    }

    private static <T> T as(Class<T> wanted, Object value, String type) {
        if (!wanted.isInstance(value)) {
            throw new IllegalArgumentException("the D-Bus type '" + type + "' cannot take " + Variants.describe(value));
        }
        return wanted.cast(value);
    }
}
