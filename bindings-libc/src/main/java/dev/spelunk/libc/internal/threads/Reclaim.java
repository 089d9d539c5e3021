package dev.spelunk.libc.internal.threads;

import java.lang.ref.Cleaner;

/** The one cleaner that reclaims forgotten owners. */
public final class Reclaim {
    private static final Cleaner CLEANER = Cleaner.create();

    private Reclaim() {}

    /** Runs {@code release} once: when asked, or after {@code owner} is gone. It must not refer to the owner. */
    public static Cleaner.Cleanable whenForgotten(Object owner, Runnable release) {
        return CLEANER.register(owner, release);
    }
}
