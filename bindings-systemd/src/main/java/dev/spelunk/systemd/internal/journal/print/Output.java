package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** A buffer in front of a stream, without the locking of the JDK's. A failed write is an {@link UncheckedIOException}. */
public final class Output {
    private final OutputStream out;
    private final byte[] buffer = new byte[1 << 16];
    private final byte[] digits = new byte[20];
    private int size;

    public Output(OutputStream out) {
        this.out = requireNonNull(out);
    }

    public void put(int b) {
        if (size == buffer.length) {
            drain();
        }
        buffer[size++] = (byte) b;
    }

    public void put(byte[] data) {
        put(data, 0, data.length);
    }

    public void putValue(Field field) {
        put(field.pair(), field.start(), field.pair().length);
    }

    /** An unsigned number, in decimal. */
    void putNumber(long number) {
        if (number < 0) {
            put(Long.toUnsignedString(number));
            return;
        }
        int at = digits.length;
        long rest = number;
        for (; rest >= 100; rest /= 100) {
            int two = (int) (rest % 100);
            digits[--at] = (byte) ('0' + two % 10);
            digits[--at] = (byte) ('0' + two / 10);
        }
        digits[--at] = (byte) ('0' + rest % 10);
        if (rest >= 10) {
            digits[--at] = (byte) ('0' + rest / 10);
        }
        put(digits, at, digits.length);
    }

    void putCursor(RawEntry entry) {
        if (entry.givenCursor() != null) {
            put(entry.cursor());
            return;
        }
        if (buffer.length - size < Stamp.LONGEST_CURSOR) {
            drain();
        }
        size = entry.stamp().writeCursor(buffer, size);
    }

    void put(byte[] data, int from, int to) {
        int at = from;
        while (to - at > buffer.length - size) {
            int room = buffer.length - size;
            System.arraycopy(data, at, buffer, size, room);
            size += room;
            at += room;
            drain();
        }
        System.arraycopy(data, at, buffer, size, to - at);
        size += to - at;
    }

    /** Text whose every character stands for one byte. */
    public void put(String latin1) {
        put(latin1.getBytes(ISO_8859_1));
    }

    public void flush() {
        drain();
        try {
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void drain() {
        try {
            out.write(buffer, 0, size);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            size = 0;
        }
    }
}
