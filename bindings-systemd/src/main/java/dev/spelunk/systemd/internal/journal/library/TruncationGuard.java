package dev.spelunk.systemd.internal.journal.library;

import dev.spelunk.systemd.internal.journal.source.FileState;
import dev.spelunk.systemd.internal.journal.source.Location;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Notices that a file has shrunk. libsystemd maps its files, so a read past a new end raises SIGBUS, and a library
 * cannot catch that in a JVM. Looking costs a system call per file, so it is done only after a pause in the reading
 * that is several times as long.
 */
final class TruncationGuard {
    private static final long PAUSE_NANOS_PER_FILE = 15_000;

    private final Location location;
    private List<FileState> files;
    private long lastRead = System.nanoTime();

    TruncationGuard(Location location) {
        this.location = location;
        this.files = FileState.all(location);
    }

    /** Asked before each read. */
    boolean sawTruncation() {
        long now = System.nanoTime();
        long pause = now - lastRead;
        lastRead = now;
        return pause > PAUSE_NANOS_PER_FILE * files.size() && compareWith(restated());
    }

    /** Asked when files have come or gone. */
    boolean sawTruncationAmongNewFiles() {
        return compareWith(FileState.all(location));
    }

    private List<FileState> restated() {
        List<FileState> now = new ArrayList<>(files.size());
        for (FileState before : files) {
            now.add(FileState.of(before.path()));
            if (!Objects.equals(now.getLast().identity(), before.identity())) {
                return FileState.all(location);
            }
        }
        return now;
    }

    private boolean compareWith(List<FileState> now) {
        Map<@Nullable Object, Long> sizes = new HashMap<>();
        for (FileState before : files) {
            sizes.put(before.identity(), before.size());
        }
        boolean shrunk = false;
        for (FileState file : now) {
            shrunk |= file.size() < sizes.getOrDefault(file.identity(), 0L);
        }
        files = now;
        lastRead = System.nanoTime();
        return shrunk;
    }
}
