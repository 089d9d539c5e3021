package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.internal.call.CFunction;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The kernel's watches. It has one for each file, which stays for as long as any {@link Watch} holds it. */
final class WatchTable {
    private static final CFunction ADD = CFunction.libc("inotify_add_watch");
    private static final CFunction REMOVE = CFunction.libc("inotify_rm_watch");

    /** How many bytes of events have been read. */
    long bytesRead;

    private final Fd fd;
    private final Map<Integer, Set<Watch>> holders = new HashMap<>();

    WatchTable(Fd fd) {
        this.fd = fd;
    }

    /** Returns the id, or the negative errno. Only running out of watches throws. */
    int hold(Watch holder, Path path, int flags) {
        int id = (int) ADD.attempt(fd, path, flags | IN_MASK_ADD());
        if (id == -ENOSPC()) {
            throw failure(id, path).withHint("raise the sysctl fs.inotify.max_user_watches");
        }
        if (id >= 0 && holder.held.add(id)) {
            holders.computeIfAbsent(id, _ -> new LinkedHashSet<>(2)).add(holder);
        }
        return id;
    }

    static ErrnoException failure(int result, Path path) {
        return ADD.failure(-result, path);
    }

    static boolean isGone(int errno) {
        return errno == ENOENT() || errno == ENOTDIR();
    }

    void release(Watch holder, int id) {
        Set<Watch> all = holders.get(id);
        if (holder.held.remove(id) && all != null && all.remove(holder) && all.isEmpty()) {
            holders.remove(id);
            if (fd.isOpen()) {
                REMOVE.attempt(fd, id);
            }
        }
    }

    List<Watch> holders(int id) {
        return List.copyOf(holders.getOrDefault(id, Set.of()));
    }
}
