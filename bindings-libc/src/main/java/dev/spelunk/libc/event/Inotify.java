package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.Dir;
import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.WalkOptions;
import dev.spelunk.libc.event.FileChange.Kind;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Flags;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.raw.inotify_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Owned watches on files and trees. Any thread may add, remove or close them while one waits on the {@link Feed} of
 * changes. Adding a tree blocks while it is walked.
 */
public final class Inotify implements AutoCloseable {
    private static final CFunction INIT = CFunction.libc("inotify_init1");
    private static final CFunction ADD = CFunction.libc("inotify_add_watch");
    private static final CFunction REMOVE = CFunction.libc("inotify_rm_watch");
    private static final Set<Kind> USUAL = EnumSet.range(Kind.CREATED, Kind.DELETED);
    private static final int ALWAYS = IN_UNMOUNT() | IN_Q_OVERFLOW();
    private static final int TREE = IN_CREATE() | IN_MOVED_FROM() | IN_MOVED_TO();
    private static final int BUFFER_SIZE = 16 * 1024;

    /** {@code asked} is false for a directory that is watched only because it is in a tree. */
    private record Watch(Path path, int mask, boolean recursive, boolean asked) {}

    /** A directory that was moved away, with the watches on and below it. They are kept in case it is still in a tree. */
    private record Departure(Watch top, Map<Integer, Watch> watches) {}

    /** Which of a tree's entries are reported as created when it is added. */
    private enum Announce {
        NONE,
        /** Those in directories that had no watch yet. */
        UNSEEN,
        ALL
    }

    private final Fd fd = INIT.open("the inotify watches", IN_CLOEXEC() | IN_NONBLOCK());
    private final Map<Integer, Watch> watches = new HashMap<>();
    private final Map<Integer, Departure> departures = new HashMap<>();
    private final Queue<FileChange> changes = new ArrayDeque<>();
    private final Queue<ErrnoException> failures = new ArrayDeque<>();

    private Inotify() {}

    /** Starts with no watches. */
    public static Inotify open() {
        return new Inotify();
    }

    /** Watches a file, or a directory and its entries. With no kinds given, for all but opening and reading. */
    public synchronized void watch(Path path, Kind... kinds) {
        add(new Watch(path, mask(kinds), false, true));
    }

    /**
     * Watches a directory and all below it, new directories included. What a new directory holds by the time it is
     * watched is reported as created, so nothing is missed, though something may be reported twice.
     */
    public synchronized void watchTree(Path root, Kind... kinds) {
        addTree(new Watch(root, mask(kinds), true, true), Announce.NONE, failure -> {
            throw failure;
        });
    }

    /** Stops watching a path, and its tree if it has one. */
    public synchronized void unwatch(Path path) {
        fd.number();
        requireNonNull(path);
        remove(watch -> watch.path.equals(path) || (!watch.asked && watch.path.startsWith(path)));
    }

    /**
     * The changes as they come, until this is closed. If a new directory of a tree cannot be watched, the feed throws
     * once to say so, and can be read on.
     */
    public Feed<FileChange> changes() {
        return Feed.<FileChange>of(fd, this::poll);
    }

    /** The descriptor, which stays this object's. */
    public Fd fd() {
        return fd;
    }

    @Override
    public void close() {
        fd.close();
    }

    private static int mask(Kind[] kinds) {
        return ALWAYS | Flags.mask(kinds.length == 0 ? USUAL : List.of(kinds), kind -> kind.bits);
    }

    /** Returns the watch's id, or a negative number if a directory of a tree is no longer there. */
    private int add(Watch watch) {
        int flags = IN_MASK_ADD() | (watch.recursive ? TREE | IN_ONLYDIR() : 0) | (watch.asked ? 0 : IN_DONT_FOLLOW());
        long id = ADD.attempt(fd, watch.path, watch.mask | flags);
        if (id >= 0) {
            watches.merge(
                    (int) id,
                    watch,
                    (old, now) -> new Watch(
                            now.path, old.mask | now.mask, old.recursive || now.recursive, old.asked || now.asked));
        } else if (watch.asked || (id != -ENOENT() && id != -ENOTDIR())) {
            throw ADD.failure((int) -id, watch.path)
                    .withHint(id == -ENOSPC() ? "raise the sysctl fs.inotify.max_user_watches" : "");
        }
        return (int) id;
    }

    // The walk reads a directory only after yielding it, so each is watched before it is listed and there is no gap.
    private void addTree(Watch top, Announce announce, Consumer<ErrnoException> onError) {
        Set<Path> unseen = new HashSet<>();
        Predicate<Watch> added = watch -> {
            int before = watches.size();
            try {
                boolean there = add(watch) >= 0;
                if (announce == Announce.UNSEEN && watches.size() > before) {
                    unseen.add(watch.path);
                }
                return there;
            } catch (ErrnoException failure) {
                onError.accept(failure);
                return false;
            }
        };
        // A link may have taken the directory's place, and a walk would follow it.
        if (!added.test(top)) {
            return;
        }
        try {
            Dir.walk(top.path, WalkOptions.defaults().onError(onError)).forEach(entry -> {
                boolean directory = entry.type() == FileType.DIR;
                if (directory) {
                    var _ = added.test(new Watch(entry.path(), top.mask, true, false));
                }
                if ((top.mask & IN_CREATE()) != 0
                        && (announce == Announce.ALL
                                || (!unseen.isEmpty()
                                        && unseen.contains(entry.path().getParent())))) {
                    changes.add(new FileChange(Kind.CREATED, entry.path(), directory, 0));
                }
            });
        } catch (ErrnoException failure) {
            onError.accept(failure);
        }
    }

    // Removing the watches now would lose what has happened in the directory since it was moved.
    private void depart(Watch top, int cookie) {
        Map<Integer, Watch> leaving = new HashMap<>();
        watches.forEach((id, watch) -> {
            if (!watch.asked && watch.path.startsWith(top.path)) {
                leaving.put(id, watch);
            }
        });
        watches.keySet().removeAll(leaving.keySet());
        departures.put(cookie, new Departure(top, leaving));
    }

    private void arrive(Watch top, int cookie) {
        Departure departure = departures.remove(cookie);
        boolean occupied = watches.values().stream().anyMatch(watch -> watch.path.equals(top.path));
        if (departure != null) {
            departure.watches.forEach((id, watch) -> watches.putIfAbsent(
                    id, new Watch(top.path.resolve(departure.top.path.relativize(watch.path)), top.mask, true, false)));
        }
        addTree(top, Announce.UNSEEN, this::failLater);
        if (departure != null && occupied) {
            // The two may have been exchanged.
            addTree(departure.top, Announce.NONE, this::failLater);
        }
    }

    private void abandon(int cookie) {
        Departure departure = departures.remove(cookie);
        if (departure != null) {
            departure.watches.keySet().stream()
                    .filter(id -> !watches.containsKey(id)
                            && departures.values().stream().noneMatch(other -> other.watches.containsKey(id)))
                    .forEach(id -> REMOVE.attempt(fd, id));
        }
    }

    private void remove(Predicate<Watch> which) {
        for (Integer id : List.copyOf(watches.keySet())) {
            if (which.test(requireNonNull(watches.get(id)))) {
                watches.remove(id);
                REMOVE.attempt(fd, id);
            }
        }
    }

    private synchronized @Nullable FileChange poll() {
        while (changes.isEmpty()) {
            if (!failures.isEmpty()) {
                throw failures.remove();
            }
            try (Arena arena = Arena.ofConfined()) {
                MemorySegment buffer = arena.allocate(BUFFER_SIZE, Long.BYTES);
                long size = Transfer.readNow(fd, buffer);
                // The second half of a move may be in the next batch, but no later.
                List<Integer> overdue = List.copyOf(departures.keySet());
                for (long at = 0; at < size; at += inotify_event.sizeof() + inotify_event.len(buffer.asSlice(at))) {
                    handle(buffer.asSlice(at));
                }
                overdue.forEach(this::abandon);
                if (size == 0) {
                    return null;
                }
            }
        }
        return changes.remove();
    }

    private void handle(MemorySegment event) {
        int mask = inotify_event.mask(event);
        Watch watch = watches.get(inotify_event.wd(event));
        if ((mask & IN_Q_OVERFLOW()) != 0) {
            changes.add(new FileChange(Kind.OVERFLOW, Path.of(""), false, 0));
            // Directories may have been made or moved unseen.
            List.copyOf(watches.values()).stream()
                    .filter(each -> each.asked && each.recursive)
                    .forEach(root -> addTree(root, Announce.NONE, this::failLater));
        } else if ((mask & IN_IGNORED()) != 0) {
            watches.remove(inotify_event.wd(event));
        } else if (watch != null && inotify_event.len(event) > 0) {
            Path path =
                    watch.path.resolve(PathBytes.toPath(CStrings.bytes(event.asSlice(inotify_event.name$offset()))));
            report(watch, path, event);
            if (watch.recursive && (mask & IN_ISDIR()) != 0 && (mask & TREE) != 0) {
                Watch top = new Watch(path, watch.mask, true, false);
                if ((mask & IN_MOVED_FROM()) != 0) {
                    depart(top, inotify_event.cookie(event));
                } else if ((mask & IN_MOVED_TO()) != 0) {
                    arrive(top, inotify_event.cookie(event));
                } else {
                    addTree(top, Announce.ALL, this::failLater);
                }
            }
        } else if (watch != null && (watch.asked || (mask & IN_UNMOUNT()) != 0)) {
            // Within a tree, the directory above has reported it already.
            report(watch, watch.path, event);
        }
    }

    private void report(Watch watch, Path path, MemorySegment event) {
        int mask = inotify_event.mask(event);
        for (Kind kind : Kind.values()) {
            if ((mask & watch.mask & kind.bits) != 0) {
                changes.add(new FileChange(kind, path, (mask & IN_ISDIR()) != 0, inotify_event.cookie(event)));
            }
        }
    }

    private void failLater(ErrnoException failure) {
        if (failure.errno() != ENOENT() && failure.errno() != ENOTDIR()) {
            failures.add(failure);
        }
    }
}
