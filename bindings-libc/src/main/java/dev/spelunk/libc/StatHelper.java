package dev.spelunk.libc;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Stats a walk's entries on the common pool: from the last one of a listing, until it meets the reader. */
final class StatHelper {
    /** Waking a thread takes as long as some dozen stats, so it waits this long for the next listing before it sleeps. */
    private static final long PATIENCE_NANOS = 200_000;

    private final AtomicReference<DirEntry @Nullable []> offered = new AtomicReference<>();
    private final AtomicBoolean awake = new AtomicBoolean();

    /** An offer may be missed, and then the reader does it all. */
    void offer(DirEntry[] entries) {
        offered.set(entries);
        if (awake.compareAndSet(false, true)) {
            ForkJoinPool.commonPool().execute(this::help);
        }
    }

    private void help() {
        try {
            for (DirEntry[] entries = next(); entries != null; entries = next()) {
                int at = entries.length - 1;
                while (at >= 0 && entries[at].statAhead()) {
                    at--;
                }
            }
        } finally {
            awake.set(false);
        }
    }

    private DirEntry @Nullable [] next() {
        long start = System.nanoTime();
        while (offered.get() == null && System.nanoTime() - start < PATIENCE_NANOS) {
            Thread.onSpinWait();
        }
        return offered.getAndSet(null);
    }
}
