package dev.spelunk.fun;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable run of bytes: a file name, a journal field or an attribute that need not be UTF-8. */
public final class Bytes implements Comparable<Bytes> {
    private final byte[] data;

    private Bytes(byte[] data) {
        this.data = data;
    }

    /** A copy of the array. */
    public static Bytes of(byte[] data) {
        return new Bytes(data.clone());
    }

    /** The UTF-8 form of the text. */
    public static Bytes of(String text) {
        return new Bytes(text.getBytes(UTF_8));
    }

    /** The form that a {@link Row} field takes: a {@code String} if the range is valid UTF-8, else {@code Bytes}. */
    public static Object textOrBytes(byte[] data, int offset, int length) {
        String text = new String(data, offset, length, UTF_8);
        if (text.indexOf('\uFFFD') < 0) {
            return text;
        }
        byte[] exact = Arrays.copyOfRange(data, offset, offset + length);
        return Arrays.equals(exact, text.getBytes(UTF_8)) ? text : new Bytes(exact);
    }

    /** The number of bytes. */
    public int length() {
        return data.length;
    }

    /** A copy of the exact bytes. */
    public byte[] toArray() {
        return data.clone();
    }

    /** Orders by unsigned bytes, as {@code memcmp} does. */
    @Override
    public int compareTo(Bytes other) {
        return Arrays.compareUnsigned(data, other.data);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes bytes && Arrays.equals(data, bytes.data);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(data);
    }

    /** The bytes as UTF-8 text, with U+FFFD for what is not valid. */
    @Override
    public String toString() {
        return new String(data, UTF_8);
    }
}
