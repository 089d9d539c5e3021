package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.libc.internal.threads.Background;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Shares work on several files among a few threads. */
final class Cores {
    private static final int MOST_THREADS = 4;

    private Cores() {}

    /** Work that fails has to leave its cursor as it was. The reading thread then meets the failure, in its place in the order. */
    static void forEach(List<FileCursor> cursors, Consumer<FileCursor> action) {
        AtomicInteger turn = new AtomicInteger();
        Runnable work = () -> {
            for (int at = turn.getAndIncrement(); at < cursors.size(); at = turn.getAndIncrement()) {
                try {
                    action.accept(cursors.get(at));
                } catch (RuntimeException | InternalError failure) {
                    // It will be met again.
                }
            }
        };
        int threads = Math.min(
                cursors.size(), Math.min(MOST_THREADS, Runtime.getRuntime().availableProcessors()));
        Background.share("spelunk-search", Math.max(0, threads - 1), work);
    }
}
