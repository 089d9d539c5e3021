package dev.spelunk.systemd.internal.journal.direct;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.Feed;
import dev.spelunk.libc.event.FileChange;
import dev.spelunk.libc.event.FileChange.Kind;
import dev.spelunk.libc.event.Inotify;
import dev.spelunk.libc.internal.own.Opening;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.statfs;
import dev.spelunk.systemd.internal.journal.entry.Refusals;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Word from the kernel that a journal's files have changed, or that a folder of it has come. */
final class Watch implements AutoCloseable {
    private static final Duration WITHOUT_NOTICES = Duration.ofSeconds(2);

    private final Inotify inotify = open();
    private final Feed<FileChange> changes = Opening.wrap(inotify, Inotify::changes);
    private boolean deaf;

    private static Inotify open() {
        try {
            return Inotify.open();
        } catch (ErrnoException failure) {
            throw failure.errno() == LibC.EMFILE() ? failure.withHint(Refusals.INOTIFY) : failure;
        }
    }

    Fd fd() {
        return inotify.fd();
    }

    /** Watches a file or a folder; or, until that has been made, the nearest folder above it. */
    void add(Path path) {
        if (watch(path, Kind.CREATED, Kind.MODIFIED, Kind.METADATA, Kind.MOVED_FROM, Kind.MOVED_TO, Kind.DELETED)) {
            deaf = deaf || isRemote(path);
            return;
        }
        Path below = path;
        while (below.getParent() != null && !watch(below.getParent(), Kind.CREATED, Kind.MOVED_TO, Kind.DELETED)) {
            below = below.getParent();
        }
        // It may have been made just before the watch on its parent.
        if (Files.isReadable(below) && !deaf) {
            add(path);
        }
    }

    private boolean watch(Path path, Kind... kinds) {
        try {
            inotify.watch(path, kinds);
            return true;
        } catch (ErrnoException failure) {
            int errno = failure.errno();
            deaf |= errno != LibC.ENOENT() && errno != LibC.ENOTDIR() && errno != LibC.EACCES();
            return false;
        }
    }

    private static boolean isRemote(Path path) {
        try (Arena arena = Arena.ofConfined();
                Fd file = Fd.open(path)) {
            MemorySegment facts = statfs.allocate(arena);
            int type = file.withNumber(number -> LibC.fstatfs(number, facts)) == 0 ? (int) statfs.f_type(facts) : 0;
            return IntStream.of(
                                    LibC.NFS_SUPER_MAGIC(),
                                    LibC.SMB_SUPER_MAGIC(),
                                    LibC.AFS_SUPER_MAGIC(),
                                    LibC.CODA_SUPER_MAGIC(),
                                    LibC.OCFS2_SUPER_MAGIC(),
                                    LibC.V9FS_MAGIC())
                            .anyMatch(remote -> remote == type)
                    || Files.getFileStore(path).type().matches("cifs|smb3|ceph|gfs2|lustre|fuse\\..*");
        } catch (ErrnoException | IOException gone) {
            return false;
        }
    }

    /** How soon to look again without a notice. */
    Optional<Duration> patience() {
        return deaf ? Optional.of(WITHOUT_NOTICES) : Optional.empty();
    }

    /** Whether changes may go without a notice. */
    boolean isDeaf() {
        return deaf;
    }

    /** Reads the notices. Returns whether any tells of more than a write to one of these files. */
    boolean sawFilesChange(Set<Path> known) {
        // Reading them is not waiting, and so no place to answer an interrupt.
        boolean interrupted = Thread.interrupted();
        try {
            boolean changed = false;
            for (int i = 0; i < 100_000; i++) {
                FileChange change = changes.next(Duration.ZERO).orElse(null);
                if (change == null) {
                    return changed;
                }
                changed |= change.kind() != Kind.MODIFIED || !known.contains(change.path());
            }
            return true;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    @Override
    public void close() {
        inotify.close();
    }
}
