package dev.spelunk.libc.event;

import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.own.Opening;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Inotify says nothing of a mount. This hears of them, and has one descriptor that is ready for either kind of news. */
final class MountChanges implements AutoCloseable {
    private final Epoll either = Epoll.open();
    private volatile @Nullable Fd table;

    static MountChanges beside(Fd inotify) {
        return Opening.setUp(
                new MountChanges(), made -> made.either.watch(inotify, Epoll.Trigger.LEVEL, Readiness.READ));
    }

    Fd fd() {
        return either.fd();
    }

    /** Starts to listen, unless there is no {@code /proc}. */
    void listen() {
        Path path = Path.of("/proc/self/mountinfo");
        if (table == null && Files.isReadable(path)) {
            // The table is always readable, and has an edge at each change. Its POLLPRI would go to whoever looked
            // first.
            table = Opening.setUp(Fd.open(path), opened -> either.watch(opened, Epoll.Trigger.EDGE, Readiness.READ));
        }
    }

    /** Whether something may have been mounted or unmounted since the last call. */
    boolean take() {
        Fd listening = table;
        // Ready descriptors take turns, so the table is one of the first two.
        for (int turn = 0; listening != null && turn < 2; turn++) {
            if (either.isNext(listening)) {
                return true;
            }
        }
        return false;
    }

    @Override
    public void close() {
        either.close();
        Fd listening = table;
        if (listening != null) {
            listening.close();
        }
    }
}
