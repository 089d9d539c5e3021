package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.NumberNames;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Names and descriptions of error numbers. The numbers themselves are in the raw layer: {@code LibC.ENOENT()}. Any
 * thread may ask.
 */
public final class Errno {
    private Errno() {}

    /** The name, such as {@code ENOENT}, or {@code errno 4242} for a number that libc does not know. */
    public static String name(int errno) {
        return errno == 0 ? "0" : NumberNames.ERRORS.getOrDefault(errno, "errno " + errno);
    }

    /** The English description, such as {@code No such file or directory}. */
    public static String describe(int errno) {
        return errno == 0 || NumberNames.ERRORS.containsKey(errno)
                ? strerror_l(errno, English.LOCALE).getString(0)
                : "Unknown error";
    }

    private static final class English {
        // glibc answers with a static object for this one, so there is nothing to fail or to free.
        static final MemorySegment LOCALE =
                newlocale(LC_ALL_MASK(), Arena.ofAuto().allocateFrom("C"), MemorySegment.NULL);
    }
}
