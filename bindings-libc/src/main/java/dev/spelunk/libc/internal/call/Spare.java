package dev.spelunk.libc.internal.call;

import dev.spelunk.libc.raw.LibC;

/** For functions such as glob and getpwent, which say "nothing found" when they could not open what they had to read. */
public final class Spare {
    private static final CFunction EVENTFD = CFunction.libc("eventfd");

    private Spare() {}

    /** Throws, as a failure of {@code function}, if this process cannot have one more descriptor. */
    public static void requireDescriptor(CFunction function, Object... subject) {
        int probe = (int) EVENTFD.attempt(0, LibC.EFD_CLOEXEC());
        if (probe >= 0) {
            LibC.close(probe);
        } else if (probe == -LibC.EMFILE() || probe == -LibC.ENFILE()) {
            throw function.failure(-probe, subject);
        }
    }
}
