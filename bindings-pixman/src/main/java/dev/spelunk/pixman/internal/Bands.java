package dev.spelunk.pixman.internal;

import dev.spelunk.libc.internal.Linking;
import dev.spelunk.pixman.Box;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Shares the rows of a box with the common pool. The caller works too, so it finishes even if the pool is stuck behind its locks. */
final class Bands implements Runnable {
    private static final int LEAST_PIXELS = 1 << 15;
    private static final int BANDS_PER_THREAD = 16;

    interface Work {
        void on(int top, int rows);
    }

    private final Box box;
    private final int rows;
    private final Work work;
    private final AtomicInteger next = new AtomicInteger();
    private final Semaphore finished = new Semaphore(0);
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    private Bands(Box box, int rows, Work work) {
        this.box = box;
        this.rows = rows;
        this.work = work;
    }

    /** Returns when no thread is at work any more, and then throws the first failure. */
    static void run(Box box, boolean parallel, Work work) {
        if (!parallel) {
            work.on(box.y(), box.height());
            return;
        }
        int helpers = ForkJoinPool.getCommonPoolParallelism();
        int rows = Math.max(Math.ceilDiv(LEAST_PIXELS, box.width()), box.height() / (BANDS_PER_THREAD * (helpers + 1)));
        int count = Math.ceilDiv(box.height(), rows);
        Bands bands = new Bands(box, rows, work);
        try {
            for (int i = 0; i < Math.min(helpers, count - 1); i++) {
                ForkJoinPool.commonPool().execute(bands);
            }
        } finally {
            bands.run();
            bands.finished.acquireUninterruptibly(count);
        }
        Throwable thrown = bands.failure.get();
        if (thrown != null) {
            throw Linking.unchecked(thrown);
        }
    }

    @Override
    public void run() {
        for (int top = next.getAndAdd(rows); top < box.height(); top = next.getAndAdd(rows)) {
            try {
                if (failure.get() == null) {
                    work.on(box.y() + top, Math.min(rows, box.height() - top));
                }
            } catch (Throwable thrown) {
                failure.compareAndSet(null, thrown);
            } finally {
                finished.release();
            }
        }
    }
}
