package dev.spelunk.libc.internal.io;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.internal.call.Descriptor;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rings that all files share: one for each thread that reads at the same time. They are closed with the last file that
 * has used one.
 */
final class Rings {
    private static final int MOST_IDLE = 64;
    private static final Deque<Ring> IDLE = new ArrayDeque<>(MOST_IDLE);
    private static boolean refused = "false".equals(System.getProperty("spelunk.io_uring"));
    private static int files;

    private Rings() {}

    /** A ring for a file that the caller has acquired until it gives the ring back, or null if there is none to be had. */
    static synchronized @Nullable Ring take(Descriptor file) {
        if (refused) {
            return null;
        }
        if (Descriptor.afterRelease(file, Rings::leave)) {
            files++;
        }
        try {
            return IDLE.isEmpty() ? new Ring() : IDLE.pop();
        } catch (ErrnoException failure) {
            // A lack of descriptors or of memory may pass.
            refused = !List.of(EMFILE(), ENFILE(), ENOMEM(), EAGAIN()).contains(failure.errno());
            return null;
        }
    }

    static synchronized void giveBack(Ring ring) {
        if (IDLE.size() < MOST_IDLE) {
            IDLE.push(ring);
        } else {
            ring.close();
        }
    }

    private static synchronized void leave() {
        files--;
        while (files == 0 && !IDLE.isEmpty()) {
            IDLE.pop().close();
        }
    }
}
