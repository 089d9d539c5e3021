package dev.spelunk.libc.system;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.own.Opening;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/**
 * An owned pseudo-terminal. What is written to its controller is typed at the terminal, and the other way round. Any
 * threads may use it, and wait as on any {@link Fd}.
 */
public final class Pty implements AutoCloseable {
    private static final CFunction OPEN = CFunction.libc("posix_openpt");
    private static final CFunction UNLOCK = CFunction.libc("unlockpt");
    private static final CFunction NAME = CFunction.libc("ptsname_r");

    private final Fd controller;
    private final Path path;

    private Pty(Fd controller, Path path) {
        this.controller = controller;
        this.path = path;
    }

    /** Creates one of the given size. */
    public static Pty open(Terminal.Size size) {
        int flags = O_RDWR() | O_NOCTTY() | O_CLOEXEC() | O_NONBLOCK();
        return Opening.wrap(OPEN.open("the pseudo-terminal", flags), controller -> {
            try (Arena arena = Arena.ofConfined()) {
                UNLOCK.call(controller);
                MemorySegment name = arena.allocate(PATH_MAX());
                CFunction.check(-NAME.status(controller, name, name.byteSize()), "ptsname_r", controller);
                Terminal.resize(controller, size);
                return new Pty(controller, Path.of(name.getString(0)));
            }
        });
    }

    /** The side that plays the user. Reading it reaches the end once every program has closed the terminal. */
    public Fd controller() {
        return controller;
    }

    /** The terminal that programs open, such as {@code /dev/pts/3}. */
    public Path path() {
        Descriptor.of(controller).requireOpen();
        return path;
    }

    /** Hangs up. */
    @Override
    public void close() {
        controller.close();
    }
}
