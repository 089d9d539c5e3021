package dev.spelunk.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spelunk.fun.Seq;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.process.Rlimit;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;

/** Something that runs out for a while. A call made meanwhile may succeed, or fail with the error that names the lack. */
enum Hardship {
    /** First with nothing to spare, and then with enough for a call to get under way. Filling the heap is slow, so all share it. */
    NO_HEAP {
        @Override
        void impose(Runnable[] calls, boolean[] failed) {
            // A failure could not be printed later if the JDK's classes for that were first used without heap.
            new Throwable().printStackTrace(new PrintWriter(Writer.nullWriter()));
            try {
                reserve = new byte[SMALL];
                for (int round = 0; round < 2; round++) {
                    fillTheHeap();
                    reserve = round == 0 ? reserve : null;
                    for (int i = 0; i < calls.length; i++) {
                        try {
                            calls[i].run();
                        } catch (OutOfMemoryError expected) {
                            failed[i] = true;
                        }
                    }
                }
            } finally {
                ballast = null;
            }
        }
    },

    /** At each depth from the end of the stack, until the call succeeds. */
    NO_STACK {
        @Override
        void impose(Runnable[] calls, boolean[] failed) {
            for (int i = 0; i < calls.length; i++) {
                int[] attempts = {0};
                whileUnwinding(calls[i], attempts);
                failed[i] = attempts[0] > 1;
            }
        }
    },

    NO_DESCRIPTORS {
        @Override
        void impose(Runnable[] calls, boolean[] failed) {
            Rlimit.OPEN_FILES.set(new Rlimit.Bounds(256, Rlimit.OPEN_FILES.get().hard()));
            List<Fd> hogs = new ArrayList<>();
            try {
                for (int i = 0; i < calls.length; i++) {
                    failsWithEmfile(() -> Seq.generate(() -> Fd.duplicate(0)).forEach(hogs::add));
                    failed[i] = failsWithEmfile(calls[i]);
                }
            } finally {
                hogs.forEach(Fd::close);
            }
        }
    };

    private static final int SMALL = 1 << 10;
    private static Object[] ballast;
    private static volatile byte[] reserve;

    /** Makes each call, and notes whether it has failed. Arrays, since going through a list takes heap. */
    abstract void impose(Runnable[] calls, boolean[] failed);

    private static void fillTheHeap() {
        // Bytes, since a collection need not look through them.
        for (int size = SMALL * 32; size > 0; size /= 32) {
            try {
                while (true) {
                    ballast = new Object[] {ballast, size > 1 ? new byte[size] : null};
                }
            } catch (OutOfMemoryError full) {
                // A smaller one may still fit.
            }
        }
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void whileUnwinding(Runnable call, int[] attempts) {
        try {
            whileUnwinding(call, attempts);
        } catch (StackOverflowError tooDeep) {
            attempts[0]++;
            call.run();
        }
    }

    private static boolean failsWithEmfile(Runnable call) {
        try {
            call.run();
            return false;
        } catch (ErrnoException failure) {
            assertThat(failure.errnoName()).isEqualTo("EMFILE");
            return true;
        }
    }
}
