package dev.spelunk.systemd.internal.bus;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.MemorySegment;

/** A descriptor that is readable from a ring until it is hushed. */
record Bell(Fd fd) {
    private static final CFunction EVENTFD = CFunction.libc("eventfd");

    Bell(String description) {
        this(EVENTFD.open(description, 0, LibC.EFD_CLOEXEC() | LibC.EFD_NONBLOCK()));
    }

    void ring() {
        fd.write(MemorySegment.ofArray(new long[] {1}));
    }

    /** Only after a ring. */
    void hush() {
        fd.read(new byte[Long.BYTES]);
    }
}
