package dev.spelunk.libc;

import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The two ends of a pipe, each an {@link Fd} that any threads may use. Close an end by itself, or both through this.
 */
public final class OsPipe implements AutoCloseable {
    private static final CFunction PIPE = CFunction.libc("pipe2");

    private final Fd reader;
    private final Fd writer;

    private OsPipe(int[] ends) {
        reader = Descriptor.own(ends[0], "the pipe's reader");
        writer = Descriptor.own(ends[1], "the pipe's writer");
    }

    /** Creates a pipe. Its ends are in blocking mode, as a child process expects; waiting on them is polite anyway. */
    public static OsPipe open() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment ends = arena.allocate(LibC.C_INT, 2);
            PIPE.call(ends, LibC.O_CLOEXEC());
            return new OsPipe(ends.toArray(LibC.C_INT));
        }
    }

    /** The end to read from. It reaches its end when every writer is closed. */
    public Fd reader() {
        return reader;
    }

    /** The end to write to. */
    public Fd writer() {
        return writer;
    }

    @Override
    public void close() {
        writer.close();
        reader.close();
    }
}
