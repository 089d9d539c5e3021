package dev.spelunk.libc.internal.threads;

/**
 * Overflows the stack before something is taken, if it would overflow while that is given back. A finally clause needs
 * stack too, and a {@code ReentrantLock} throws its {@code StackOverflowError} only after it has locked.
 */
public final class Headroom {
    private static final int CALLS_TO_UNLOCK = 8;
    private static final int CALLS_TO_RELEASE = 256;

    private Headroom() {}

    /** Enough to unlock a lock. It takes a few nanoseconds. */
    public static void requireToUnlock() {
        descend(CALLS_TO_UNLOCK);
    }

    /** Enough to give something back through a C function. It takes about a microsecond. */
    public static void requireToRelease() {
        descend(CALLS_TO_RELEASE);
    }

    private static void descend(int calls) {
        if (calls > 0) {
            descend(calls - 1);
        }
    }
}
