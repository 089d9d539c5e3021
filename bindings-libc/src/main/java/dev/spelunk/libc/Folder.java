package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.internal.call.Descriptor;
import dev.spelunk.libc.internal.io.FdCalls;
import dev.spelunk.libc.internal.proc.Accounts;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** A directory that a walk has entered. Its entries keep it, to know their path and to stat themselves later. */
final class Folder {
    private static final int DIRECTORY = O_RDONLY() | O_DIRECTORY() | O_CLOEXEC();

    final WalkOptions options;
    final Accounts accounts;
    final int depth;
    private final @Nullable Folder parent;
    private final byte[] name;
    private final int prefixLength;

    /** Closed once the walk has left, or is too deep to keep it. Entries may look at it from any thread. */
    volatile Descriptor fd;

    /** Opens the root. */
    Folder(byte[] root, WalkOptions options) {
        this(null, root, options, openRoot(Bytes.of(root)));
    }

    private Folder(@Nullable Folder parent, byte[] name, WalkOptions options, Descriptor fd) {
        this.parent = parent;
        this.name = name;
        this.options = options;
        this.accounts = parent == null ? new Accounts() : parent.accounts;
        this.fd = fd;
        this.depth = parent == null ? 0 : parent.depth + 1;
        this.prefixLength =
                (parent == null ? 0 : parent.prefixLength) + name.length + (name[name.length - 1] == '/' ? 0 : 1);
    }

    private static Descriptor openRoot(Bytes root) {
        try {
            return FdCalls.OPENAT.open(root, AT_FDCWD(), root, DIRECTORY, 0);
        } catch (ErrnoException failure) {
            throw failure.errno() == ENOTDIR()
                    ? failure.withHint("give the directory whose content you want listed")
                    : failure;
        }
    }

    /** Opens a directory in this one, which has to be open. */
    Folder enter(byte[] child) {
        return new Folder(this, child, options, openChild(fd, child, DIRECTORY));
    }

    private Descriptor openChild(Fd directory, byte[] child, int flags) {
        Bytes bytes = Bytes.of(child);
        return FdCalls.OPENAT.open(bytes, directory, bytes, flags | (options.followLinks ? 0 : O_NOFOLLOW()), 0);
    }

    /** Finds this directory again a name at a time, which works past PATH_MAX. It can be searched, but not read. */
    Descriptor locate() {
        Deque<Folder> chain = new ArrayDeque<>();
        for (Folder each = this; each != null; each = each.parent) {
            chain.push(each);
        }
        Bytes root = Bytes.of(chain.pop().name);
        Descriptor current = FdCalls.OPENAT.open(root, AT_FDCWD(), root, DIRECTORY | O_PATH(), 0);
        for (Folder step : chain) {
            try (Descriptor above = current) {
                current = openChild(above, step.name, DIRECTORY | O_PATH());
            }
        }
        return current;
    }

    /** A descriptor for the caller to close, whether or not the walk is still here. */
    Descriptor reopen() {
        Descriptor open = fd;
        if (!open.tryAcquire()) {
            return locate();
        }
        try {
            return Descriptor.duplicate(open.acquiredNumber(), open);
        } finally {
            open.release();
        }
    }

    Stat stat(byte[] child, int flags) {
        Descriptor open = fd;
        if (open.tryAcquire()) {
            try {
                return Stat.in(open.acquiredNumber(), child, flags);
            } finally {
                open.release();
            }
        }
        if (prefixLength + child.length < PATH_MAX() && !options.followLinks) {
            return Stat.at(AT_FDCWD(), Bytes.of(pathOf(child)), flags);
        }
        try (Descriptor located = locate()) {
            return Stat.at(located, Bytes.of(child), flags);
        }
    }

    byte[] pathOf(byte[] child) {
        byte[] path = new byte[prefixLength + child.length];
        System.arraycopy(child, 0, path, prefixLength, child.length);
        for (Folder each = this; each != null; each = each.parent) {
            path[each.prefixLength - 1] = '/';
            System.arraycopy(each.name, 0, path, each.parent == null ? 0 : each.parent.prefixLength, each.name.length);
        }
        return path;
    }

    Bytes path() {
        return Bytes.of(parent == null ? name : parent.pathOf(name));
    }

    /** Passes a failure on to the walk's handler under the whole path, unless the file has only vanished. */
    void report(ErrnoException failure, Bytes path) {
        if (!hasVanished(failure)) {
            options.onError.accept(new ErrnoException(failure.call(), path.toString(), failure.errno()));
        }
    }

    static boolean hasVanished(ErrnoException failure) {
        return failure.errno() == ENOENT() || failure.errno() == ENOTDIR() || failure.errno() == ESRCH();
    }
}
