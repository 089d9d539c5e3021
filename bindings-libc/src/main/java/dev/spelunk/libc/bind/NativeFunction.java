package dev.spelunk.libc.bind;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.MemorySegment;
import java.util.function.Supplier;

/**
 * A generated function, linked anew so that its errno is captured. It is linked when first called, and any thread may
 * call it.
 *
 * {@snippet :
 * NativeFunction gzopen = NativeFunction.of("gzopen", Zlib::gzopen$address, Zlib::gzopen$descriptor);
 * MemorySegment file = gzopen.pointer(Path.of("log.gz"), "rb");
 * }
 *
 * <p>Besides numbers and segments, a call takes a {@code String}, {@code Path} or {@code Bytes}, passed as a C string
 * that lasts for the call, and an {@link Fd}, which stays open until the call returns. These also make up the subject of
 * its error. Arguments that do not fit the descriptor are an {@link IllegalArgumentException}.
 */
public sealed interface NativeFunction permits CFunction {
    /**
     * What came of one call.
     *
     * @param value the whole number or the address that was returned; 0 for {@code void}
     * @param errno it means something only where the function says that it has set it
     */
    record Outcome(long value, int errno) {}

    /** The function with this name in errors, and jextract's two accessors for it. */
    static NativeFunction of(String name, Supplier<MemorySegment> address, Supplier<FunctionDescriptor> descriptor) {
        return CFunction.of(name, address, descriptor, -1);
    }

    /** A variadic function, with the descriptor of an invoker and the number of arguments before the {@code ...}. */
    static NativeFunction variadic(
            String name, Supplier<MemorySegment> address, Supplier<FunctionDescriptor> descriptor, int fixed) {
        if (fixed < 0) {
            throw new IllegalArgumentException("a function cannot have " + fixed + " arguments");
        }
        return CFunction.of(name, address, descriptor, fixed);
    }

    /**
     * Calls a function that returns -1 on failure, and again after {@code EINTR}.
     *
     * @throws ErrnoException if it fails
     */
    long call(Object... arguments);

    /**
     * Calls a function that returns {@code NULL} or {@code MAP_FAILED} on failure.
     *
     * @throws ErrnoException if it fails
     */
    MemorySegment pointer(Object... arguments);

    /** Calls a function once, for one that fails in another way, or whose {@code EAGAIN} is no failure. */
    Outcome capture(Object... arguments);
}
