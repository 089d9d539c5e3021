package dev.spelunk.pixman.internal.rows;

import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.pixman.Box;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Shares the rows of a box with the common pool. The caller works too, so it finishes even if the pool is stuck behind
 * its locks. Each band is a share of the rows that are left, so bands grow thinner and all threads end together.
 */
public final class Bands implements Runnable {
    private static final int PIXELS_WORTH_A_THREAD = 1 << 15;
    private static final int PIXELS_WORTH_A_BAND = 1 << 12;
    private static final int SHARES_PER_THREAD = 4;

    public interface Work {
        void on(int top, int rows);
    }

    private final Box box;
    private final int shares;
    private final Work work;
    private final AtomicInteger rowsTaken = new AtomicInteger();
    private final Semaphore rowsDone = new Semaphore(0);
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    private Bands(Box box, int threads, Work work) {
        this.box = box;
        this.shares = SHARES_PER_THREAD * threads;
        this.work = work;
    }

    /** Returns when no thread is at work any more, and then throws the first failure. */
    public static void run(Box box, boolean parallel, Work work) {
        int helpers = parallel ? helpersFor(box) : 0;
        if (helpers == 0) {
            work.on(box.y(), box.height());
            return;
        }
        Bands bands = new Bands(box, helpers + 1, work);
        try {
            for (int i = 0; i < helpers; i++) {
                ForkJoinPool.commonPool().execute(bands);
            }
        } finally {
            bands.run();
            bands.rowsDone.acquireUninterruptibly(box.height());
        }
        Throwable thrown = bands.failure.get();
        if (thrown != null) {
            throw Linking.unchecked(thrown);
        }
    }

    private static int helpersFor(Box box) {
        long threads = Math.min(box.height(), Math.ceilDiv((long) box.width() * box.height(), PIXELS_WORTH_A_THREAD));
        return Math.clamp(threads - 1, 0, ForkJoinPool.getCommonPoolParallelism());
    }

    @Override
    public void run() {
        int thinnest = Math.ceilDiv(PIXELS_WORTH_A_BAND, box.width());
        for (int top = rowsTaken.get(); top < box.height(); top = rowsTaken.get()) {
            int left = box.height() - top;
            int rows = Math.min(left, Math.max(thinnest, left / shares));
            if (rowsTaken.compareAndSet(top, top + rows)) {
                draw(top, rows);
            }
        }
    }

    private void draw(int top, int rows) {
        try {
            if (failure.get() == null) {
                work.on(box.y() + top, rows);
            }
        } catch (Throwable thrown) {
            failure.compareAndSet(null, thrown);
        } finally {
            rowsDone.release(rows);
        }
    }
}
