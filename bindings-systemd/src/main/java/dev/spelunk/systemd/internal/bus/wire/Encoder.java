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
    // A bus drops the connection of a client that goes past either.
    private static final long LARGEST = 64L << 20;
    private static final int DEEPEST = 32;

    private final MemorySegment message;
    private final MemorySegment slot;
    private long size;
    private int depth;

    private Encoder(MemorySegment message, MemorySegment slot) {
        this.message = message;
        this.slot = slot;
    }

    /** {@code slot} is scratch memory for one {@code long}. */
    public static void append(MemorySegment message, MemorySegment slot, String signature, List<?> values) {
        new Encoder(message, slot).appendAll(signature, values);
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
                Variant variant = variant(value);
                String held = variant.signature();
                container(SD_BUS_TYPE_VARIANT(), held, () -> append(held, variant.value()));
            }
            case 's', 'o', 'g' -> text(type, value instanceof Path ? value : as(String.class, value, type));
            case 'h' ->
                as(Fd.class, value, type).withNumber(number -> {
                    slot.set(C_INT, 0, number);
                    return basic(type, slot, Integer.BYTES);
                });
            default -> basic(type, slot, number(type, value));
        }
    }

    private static Variant variant(Object value) {
        return switch (value) {
            case Variant variant -> variant;
            case String _ -> new Variant("s", value);
            case Boolean _ -> new Variant("b", value);
            case Integer _ -> new Variant("i", value);
            case Long _ -> new Variant("x", value);
            case Double _ -> new Variant("d", value);
            default ->
                throw new IllegalArgumentException(
                        "wrap a " + value.getClass().getSimpleName() + " in a Variant, to give its D-Bus type");
        };
    }

    private void array(String type, Object value) {
        String element = type.substring(1);
        if (element.equals("y") && (value instanceof byte[] || value instanceof Bytes)) {
            byte[] bytes = value instanceof Bytes exact ? exact.toArray() : (byte[]) value;
            grow(bytes.length + 8L);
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
                    () -> map.forEach((key, held) -> container(
                            SD_BUS_TYPE_DICT_ENTRY(), pair, () -> appendAll(pair, Arrays.asList(key, held)))));
        } else {
            Collection<?> values = elements(value, type);
            container(SD_BUS_TYPE_ARRAY(), element, () -> values.forEach(each -> append(element, each)));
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
        grow(8L + (kind == SD_BUS_TYPE_VARIANT() ? contents.length() : 0));
        try (Arena arena = Arena.ofConfined()) {
            check(sd_bus_message_open_container(message, (byte) kind, arena.allocateFrom(contents)), contents);
        }
        fill.run();
        check(sd_bus_message_close_container(message), contents);
        depth--;
    }

    private void text(String type, Object text) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment string = CStrings.allocate(arena, text);
            basic(type, string, string.byteSize() + 8);
        }
    }

    /** Puts a number or a truth value into the slot, and returns its size. */
    private int number(String type, Object value) {
        int bytes = switch (type) {
            case "y" -> Byte.BYTES;
            case "n", "q" -> Short.BYTES;
            case "b", "i", "u" -> Integer.BYTES;
            default -> Long.BYTES;
        };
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
        grow(bytes);
        return check(sd_bus_message_append_basic(message, (byte) type.charAt(0), value), type);
    }

    private void grow(long bytes) {
        size += bytes;
        if (size > LARGEST) {
            throw new IllegalArgumentException("the arguments of a D-Bus call take at most 64 MiB");
        }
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
            throw new IllegalArgumentException("the D-Bus type '" + type + "' cannot take a "
                    + value.getClass().getSimpleName());
        }
        return wanted.cast(value);
    }
}
