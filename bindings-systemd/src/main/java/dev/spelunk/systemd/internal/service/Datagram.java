package dev.spelunk.systemd.internal.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.systemd.Priority;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collection;
import java.util.List;

/** One entry in journald's native protocol. */
public final class Datagram {
    private static final long LARGEST = 512L << 20;
    private static final int FRAMING_OF_A_FIELD = 2 + Long.BYTES;

    private ByteBuffer bytes = ByteBuffer.allocate(512).order(ByteOrder.LITTLE_ENDIAN);
    private long size;

    /** Adds a field, whose name the caller has checked. A value with a newline goes by its length, so it stays one. */
    public void add(String name, byte[] value) {
        size += value.length;
        if (size > LARGEST) {
            throw new IllegalArgumentException("an entry holds at most 512 MiB, and " + name + " goes past that");
        }
        int needed = name.length() + value.length + FRAMING_OF_A_FIELD;
        if (bytes.remaining() < needed) {
            int capacity = bytes.position() + needed + Math.min(bytes.capacity(), 16 << 20);
            bytes = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(bytes.flip());
        }
        bytes.put(name.getBytes(UTF_8));
        (hasNewline(value) ? bytes.put((byte) '\n').putLong(value.length) : bytes.put((byte) '='))
                .put(value)
                .put((byte) '\n');
    }

    /** The bytes of a field's value, as {@code JournalWriter.send} describes. */
    public static byte[] bytesOf(Object value) {
        return switch (value) {
            case byte[] exact -> exact;
            case Bytes exact -> exact.toArray();
            case Priority priority -> CStrings.utf8(Integer.toString(priority.level()));
            default -> CStrings.utf8(value.toString());
        };
    }

    /** A collection stands for a repeated field. */
    public static Collection<?> valuesOf(Object value) {
        return value instanceof Collection<?> values ? values : List.of(value);
    }

    public static boolean hasNewline(byte[] value) {
        for (byte b : value) {
            if (b == '\n') {
                return true;
            }
        }
        return false;
    }

    MemorySegment segment() {
        return MemorySegment.ofBuffer(bytes.duplicate().flip());
    }
}
