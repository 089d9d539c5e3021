package dev.spelunk.libc.internal.call;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Carries text and bytes to and from C strings, without cutting or changing them. */
public final class CStrings {
    private CStrings() {}

    /** A NUL-ended copy of a {@code String}, a {@code Path} or {@code Bytes}. */
    public static MemorySegment allocate(SegmentAllocator allocator, Object text) {
        byte[] bytes = encode(text);
        MemorySegment string = allocator.allocate(bytes.length + 1L);
        MemorySegment.copy(bytes, 0, string, JAVA_BYTE, 0, bytes.length);
        string.set(JAVA_BYTE, bytes.length, (byte) 0);
        return string;
    }

    /** A NULL-ended array of strings. */
    public static MemorySegment allocateArray(Arena arena, List<?> texts) {
        MemorySegment array = arena.allocate(LibC.C_POINTER, texts.size() + 1L);
        for (int i = 0; i < texts.size(); i++) {
            array.setAtIndex(LibC.C_POINTER, i, allocate(arena, texts.get(i)));
        }
        return array;
    }

    /** The bytes of a {@code String}, a {@code Path} or {@code Bytes}; refuses what a C string cannot hold. */
    public static byte[] encode(Object text) {
        byte[] bytes = bytesOf(text);
        for (int i = 0; i < bytes.length; i++) {
            if (bytes[i] == 0) {
                throw new IllegalArgumentException("text for C cannot hold a NUL, and there is one at byte " + i);
            }
        }
        return bytes;
    }

    @SuppressWarnings("IfChainToSwitch") // linking a switch on types would delay a program's first call
    private static byte[] bytesOf(Object text) {
        if (text instanceof String string) {
            return utf8(string);
        } else if (text instanceof Path path) {
            return PathBytes.of(path);
        } else if (text instanceof Bytes exact) {
            return exact.toArray();
        }
        throw new IllegalArgumentException("not text: " + text.getClass());
    }

    /** UTF-8 that refuses half a surrogate pair, which the JDK would turn into a question mark. */
    public static byte[] utf8(String text) {
        for (int i = 0; i < text.length(); i += Character.charCount(text.codePointAt(i))) {
            if (Character.isSurrogate(text.charAt(i)) && Character.isBmpCodePoint(text.codePointAt(i))) {
                throw new IllegalArgumentException("text holds half a surrogate pair at index " + i);
            }
        }
        return text.getBytes(UTF_8);
    }

    /** The string as UTF-8 text, or null for NULL. */
    public static @Nullable String text(MemorySegment pointer) {
        return pointer.address() == 0 ? null : pointer.getString(0);
    }

    /** The string as a row's field: a {@code String}, {@code Bytes} if it is not UTF-8, or null for NULL. */
    public static @Nullable Object field(MemorySegment pointer) {
        String text = text(pointer);
        if (text == null || text.indexOf('\uFFFD') < 0) {
            return text;
        }
        byte[] bytes = bytes(pointer);
        return Bytes.textOrBytes(bytes, 0, bytes.length);
    }

    /** The exact bytes of a string that is not NULL. */
    public static byte[] bytes(MemorySegment pointer) {
        return pointer.getString(0, ISO_8859_1).getBytes(ISO_8859_1);
    }

    /** The strings of a NULL-ended array, which may itself be NULL. */
    public static List<String> texts(MemorySegment array) {
        List<String> texts = new ArrayList<>();
        for (long i = 0;
                array.address() != 0 && array.getAtIndex(LibC.C_POINTER, i).address() != 0;
                i++) {
            texts.add(array.getAtIndex(LibC.C_POINTER, i).getString(0));
        }
        return List.copyOf(texts);
    }
}
