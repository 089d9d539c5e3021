package dev.spelunk.libc.event;

import static dev.spelunk.libc.raw.LibC.*;
import static java.util.Objects.requireNonNull;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.event.FileChange.Kind;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.CStrings;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.call.Flags;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.internal.io.Transfer;
import dev.spelunk.libc.raw.inotify_event;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Owned watches on files, trees and names. Any thread may add, remove or close them while one waits on the {@link Feed}
 * of changes. Adding a tree blocks while it is walked. Watches may overlap, and each stays until it is ended itself. A
 * call that throws leaves the watches as they were.
 */
public final class Inotify implements AutoCloseable {
    private static final CFunction INIT = CFunction.libc("inotify_init1");
    private static final Set<Kind> USUAL = EnumSet.range(Kind.CREATED, Kind.DELETED);
    private static final int ALWAYS = IN_UNMOUNT() | IN_Q_OVERFLOW();
    private static final int BUFFER_SIZE = 16 * 1024;

    private final Fd fd;
    private final WatchTable table;
    private final Map<Path, List<Watch>> watches = new HashMap<>();
    private final Set<Watch> unsettled = new LinkedHashSet<>();

    /** What the watches make of one event, without the repeats of those that overlap. */
    private final Set<FileChange> found = new LinkedHashSet<>();

    private final Queue<FileChange> changes = new ArrayDeque<>();
    private final Queue<RuntimeException> failures = new ArrayDeque<>();

    /** Made for the first feed or name. */
    private volatile @Nullable MountChanges mounts;

    /** The descriptor holds this weakly. */
    private final Runnable onClose = this::closeMounts;

    private Inotify(Fd fd) {
        this.fd = fd;
        Descriptor.of(fd).addCloseListener(onClose);
        this.table = new WatchTable(fd);
    }

    /** Starts with no watches. */
    public static Inotify open() {
        try {
            return new Inotify(INIT.open("the inotify watches", IN_CLOEXEC() | IN_NONBLOCK()));
        } catch (ErrnoException failure) {
            throw failure.errno() == EMFILE()
                    ? failure.withHint("raise the sysctl fs.inotify.max_user_instances, or the limit on open files")
                    : failure;
        }
    }

    /**
     * Watches a file, or a directory and its entries. With no kinds given, for all but opening and reading. The watch
     * ends, with {@code MOVED_FROM} or {@code DELETED}, when the file or a directory above it is moved or deleted.
     */
    public synchronized void watch(Path path, Kind... kinds) {
        add(new TreeWatch(table, path, mask(kinds), null, position(), found::add, failures::add));
    }

    /**
     * Watches a directory and all below it, new directories included, and ends as {@link #watch} does. What a new
     * directory holds by the time it is watched is reported as created, so nothing is missed, though something may be
     * reported twice. A directory that cannot be watched throws.
     */
    public synchronized void watchTree(Path root, Kind... kinds) {
        watchTree(root, WatchOptions.defaults(), kinds);
    }

    /** Watches a tree, with pruning or with a handler for the directories that cannot be watched. */
    public synchronized void watchTree(Path root, WatchOptions options, Kind... kinds) {
        add(new TreeWatch(table, root, mask(kinds), requireNonNull(options), position(), found::add, failures::add));
    }

    /**
     * Watches whichever file has this name, now or later; neither it nor its directory has to exist. However it is
     * saved, that shows as {@code WRITTEN}: in place, by a rename, or by replacing a link or directory on the way to it.
     * A mount or an unmount that puts another file there shows in the same way.
     */
    public synchronized void watchName(Path path, Kind... kinds) {
        NameWatch watch = new NameWatch(table, path, mask(kinds), found::add);
        try {
            mounts().listen();
        } finally {
            closeMounts();
        }
        add(watch);
    }

    /** Ends the watches that were added under this path. What another watch covers stays watched. */
    public synchronized void unwatch(Path path) {
        Descriptor.of(fd).requireOpen();
        List<Watch> ended = watches.remove(requireNonNull(path));
        if (ended != null) {
            ended.forEach(Watch::end);
        }
    }

    /**
     * The changes as they come, until this is closed. If a new directory of a tree cannot be watched and no handler
     * takes that, the feed throws once to say so, and can be read on.
     */
    public Feed<FileChange> changes() {
        return Feed.<FileChange>of(readiness(), this::poll);
    }

    private Fd readiness() {
        try {
            return mounts().fd();
        } catch (IllegalStateException closed) {
            return fd;
        } finally {
            closeMounts();
        }
    }

    private synchronized MountChanges mounts() {
        Descriptor.of(fd).requireOpen();
        MountChanges made = mounts;
        if (made == null) {
            made = MountChanges.beside(fd);
            mounts = made;
        }
        return made;
    }

    /** Lets them follow the descriptor, which any thread may close at any time, also while they are being opened. */
    private void closeMounts() {
        MountChanges made = mounts;
        if (made != null && !fd.isOpen()) {
            made.close();
        }
    }

    /** The descriptor, which stays this object's. Only the feed wakes for a mount. */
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

    /** Where the next event will stand among all that the kernel has queued. */
    private long position() {
        int[] queued = new int[1];
        fd.ioctl(FIONREAD(), MemorySegment.ofArray(queued));
        return table.bytesRead + queued[0];
    }

    private void add(Watch watch) {
        Descriptor.of(fd).requireOpen();
        if (watches.getOrDefault(watch.path, List.of()).stream().anyMatch(old -> old.covers(watch))) {
            return;
        }
        try {
            watch.install();
        } catch (RuntimeException failure) {
            watch.end();
            throw failure;
        }
        watches.computeIfAbsent(watch.path, _ -> new ArrayList<>(1)).add(watch);
    }

    private synchronized @Nullable FileChange poll() {
        try {
            return nextChange();
        } catch (IllegalStateException failure) {
            // The feed takes this for its end only if the descriptor that it waits on is closed too.
            closeMounts();
            throw failure;
        }
    }

    private @Nullable FileChange nextChange() {
        while (changes.isEmpty()) {
            if (!failures.isEmpty()) {
                throw failures.remove();
            }
            if (!readBatch() && !followMounts() && changes.isEmpty() && failures.isEmpty()) {
                return null;
            }
        }
        return changes.remove();
    }

    private boolean followMounts() {
        MountChanges made = mounts;
        if (made == null || !made.take()) {
            return false;
        }
        forEach(watches.values().stream().flatMap(List::stream).toList(), Watch::mountsChanged);
        return true;
    }

    private boolean readBatch() {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(BUFFER_SIZE, Long.BYTES);
            long size = Transfer.readNow(fd, buffer);
            long start = table.bytesRead;
            table.bytesRead += size;
            for (long at = 0; at < size; at += inotify_event.sizeof() + inotify_event.len(buffer.asSlice(at))) {
                dispatch(decode(buffer.asSlice(at), start + at));
            }
            List<Watch> settling = List.copyOf(unsettled);
            unsettled.clear();
            forEach(settling, watch -> {
                if (watch.settle()) {
                    unsettled.add(watch);
                }
            });
            return size > 0;
        }
    }

    private static Watch.Event decode(MemorySegment event, long position) {
        Path name = inotify_event.len(event) == 0
                ? null
                : PathBytes.toPath(CStrings.bytes(event.asSlice(inotify_event.name$offset())));
        return new Watch.Event(
                inotify_event.wd(event), inotify_event.mask(event), inotify_event.cookie(event), name, position);
    }

    private void dispatch(Watch.Event event) {
        boolean overflow = event.is(IN_Q_OVERFLOW());
        if (overflow) {
            changes.add(new FileChange(Kind.OVERFLOW, Path.of(""), false, 0));
        }
        List<Watch> concerned =
                overflow ? watches.values().stream().flatMap(List::stream).toList() : table.holders(event.id());
        unsettled.addAll(concerned);
        forEach(concerned, overflow ? Watch::recover : watch -> watch.handle(event));
    }

    // One watch's failure, or its caller's, must not cost the rest of the batch.
    private void forEach(List<Watch> some, Consumer<Watch> step) {
        for (Watch watch : some) {
            try {
                if (!watch.held.isEmpty()) {
                    step.accept(watch);
                }
            } catch (RuntimeException failure) {
                failures.add(failure);
            }
            if (watch.held.isEmpty()) {
                watches.computeIfPresent(watch.path, (_, all) -> all.remove(watch) && all.isEmpty() ? null : all);
            }
        }
        changes.addAll(found);
        found.clear();
    }
}
