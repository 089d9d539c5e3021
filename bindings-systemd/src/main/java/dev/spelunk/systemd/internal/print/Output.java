package dev.spelunk.systemd.internal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** A buffer in front of a stream, without the locking of the JDK's. A failed write is an {@link UncheckedIOException}. */
public final class Output {
    private final OutputStream out;
    private final byte[] buffer = new byte[1 << 16];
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
    void put(String latin1) {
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
