package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.CFunction;
import java.util.Arrays;

/**
 * Any system call, by the raw layer's {@code SYS_} number, with errno handled. It is as unchecked as the raw layer: the
 * kernel does what it is told with the addresses that it gets, and a call that blocks cannot be interrupted. Any thread
 * may call.
 */
public final class Syscall {
    private static final CFunction SYSCALL = CFunction.libc("syscall", C_LONG, C_LONG, C_LONG, C_LONG, C_LONG, C_LONG);
    private static final int ARGUMENTS = 6;

    private Syscall() {}

    /** Makes the call, again after {@code EINTR}, and returns its result. Pass a segment as its {@code address()}. */
    public static long invoke(long number, long... arguments) {
        if (arguments.length > ARGUMENTS) {
            throw new IllegalArgumentException("a system call has at most " + ARGUMENTS + " arguments");
        }
        long[] all = Arrays.copyOf(arguments, ARGUMENTS);
        long result = SYSCALL.attempt(number, all[0], all[1], all[2], all[3], all[4], all[5]);
        if (result < 0) {
            throw new ErrnoException("syscall", Long.toString(number), (int) -result);
        }
        return result;
    }
}
