package dev.spelunk.systemd.internal.bus.wire;

import static dev.spelunk.systemd.raw.LibSystemd.*;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.bus.Variant;
import java.io.ByteArrayOutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Copies a message's values into immutable Java ones, in which each variant keeps its type. */
public final class Decoder {
    private static final int BYTES_OF_AN_OBJECT = 32;

    private final MemorySegment message;
    private final MemorySegment kind;
    private final MemorySegment slot;
    private final MemorySegment size;
    private final List<Fd> descriptors = new ArrayList<>();

    private long bytes;

    private Decoder(MemorySegment message, Arena arena) {
        this.message = message;
        MemorySegment slots = arena.allocate(C_LONG, 3);
        this.slot = slots;
        this.size = slots.asSlice(Long.BYTES);
        this.kind = slots.asSlice(2 * Long.BYTES);
    }

    public static Body read(MemorySegment message) {
        check(sd_bus_message_rewind(message, 1));
        try (Arena arena = Arena.ofConfined()) {
            Decoder decoder = new Decoder(message, arena);
            try {
                List<Object> values = decoder.rest();
                String signature = sd_bus_message_get_signature(message, 1).getString(0);
                return new Body(signature, values, List.copyOf(decoder.descriptors), decoder.bytes);
            } catch (RuntimeException | Error failure) {
                decoder.descriptors.forEach(Fd::close);
                throw failure;
            }
        }
    }

    /** The values up to the end of the current container. */
    private List<Object> rest() {
        List<Object> values = new ArrayList<>();
        while (check(sd_bus_message_peek_type(message, kind, slot)) > 0) {
            byte code = kind.get(C_CHAR, 0);
            MemorySegment contents = slot.get(C_POINTER, 0);
            bytes += BYTES_OF_AN_OBJECT;
            values.add(contents.address() == 0 ? basic(code) : container(code, contents));
        }
        return List.copyOf(values);
    }

    private Object container(byte code, MemorySegment contents) {
        String inside = contents.getString(0);
        if (code == SD_BUS_TYPE_ARRAY() && inside.equals("y")) {
            Bytes array = byteArray();
            bytes += array.length();
            return array;
        }
        enter(code, inside);
        List<Object> values = rest();
        check(sd_bus_message_exit_container(message));
        if (code == SD_BUS_TYPE_VARIANT()) {
            return new Variant(inside, values.getFirst());
        }
        if (code != SD_BUS_TYPE_ARRAY() || !inside.startsWith("{")) {
            return values;
        }
        Map<Object, Object> map = new LinkedHashMap<>();
        values.forEach(pair -> map.put(((List<?>) pair).getFirst(), ((List<?>) pair).getLast()));
        return Collections.unmodifiableMap(map);
    }

    private Bytes byteArray() {
        int result = sd_bus_message_read_array(message, (byte) 'y', slot, size);
        if (result != -LibC.EOPNOTSUPP()) {
            check(result);
            return Bytes.of(
                    slot.get(C_POINTER, 0).asSlice(0, size.get(C_LONG, 0)).toArray(C_CHAR));
        }
        // Of a message in the other byte order no array is handed out whole, not even one of bytes.
        ByteArrayOutputStream copy = new ByteArrayOutputStream();
        enter((byte) SD_BUS_TYPE_ARRAY(), "y");
        while (check(sd_bus_message_read_basic(message, (byte) 'y', slot)) > 0) {
            copy.write(slot.get(C_CHAR, 0));
        }
        check(sd_bus_message_exit_container(message));
        return Bytes.of(copy.toByteArray());
    }

    private void enter(byte code, String inside) {
        try (Arena arena = Arena.ofConfined()) {
            check(sd_bus_message_enter_container(message, code, arena.allocateFrom(inside)));
        }
    }

    private Object basic(byte code) {
        check(sd_bus_message_read_basic(message, code, slot));
        return switch (code) {
            case 'y' -> Byte.toUnsignedInt(slot.get(C_CHAR, 0));
            case 'b' -> slot.get(C_INT, 0) != 0;
            case 'n' -> (int) slot.get(C_SHORT, 0);
            case 'q' -> Short.toUnsignedInt(slot.get(C_SHORT, 0));
            case 'i' -> slot.get(C_INT, 0);
            case 'u' -> Integer.toUnsignedLong(slot.get(C_INT, 0));
            case 'x' -> slot.get(C_LONG, 0);
            case 't' -> unsigned(slot.get(C_LONG, 0));
            case 'd' -> slot.get(C_DOUBLE, 0);
            case 'h' -> {
                // The message owns the descriptor, and closes it.
                descriptors.add(Fd.duplicate(slot.get(C_INT, 0)));
                yield descriptors.getLast();
            }
            default -> {
                String text = slot.get(C_POINTER, 0).getString(0);
                bytes += text.length();
                yield text;
            }
        };
    }

    private static Object unsigned(long bits) {
        return bits >= 0 ? Long.valueOf(bits) : new BigInteger(Long.toUnsignedString(bits));
    }

    private static int check(int result) {
        return CFunction.check(result, "sd_bus_message_read", "");
    }
}
