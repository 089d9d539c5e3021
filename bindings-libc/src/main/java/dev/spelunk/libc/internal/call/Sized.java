package dev.spelunk.libc.internal.call;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** For calls whose result is as long as it is: a link's target, an attribute, a list of names. */
public final class Sized {
    private static final long FIRST_SIZE = 256;

    private Sized() {}

    /** Calls {@code function} with the arguments, a buffer and its size, and with a larger buffer until that is enough. */
    public static byte[] read(CFunction function, Object... arguments) {
        Object[] all = Arrays.copyOf(arguments, arguments.length + 2);
        for (long size = FIRST_SIZE; ; size *= 4) {
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment buffer = arena.allocate(size);
                all[arguments.length] = buffer;
                all[arguments.length + 1] = size;
                long length = function.attempt(all);
                if (length < 0 && length != -LibC.ERANGE()) {
                    throw function.failure((int) -length, arguments);
                }
                if (length >= 0 && length < size) {
                    return buffer.asSlice(0, length).toArray(JAVA_BYTE);
                }
            }
        }
    }
}
