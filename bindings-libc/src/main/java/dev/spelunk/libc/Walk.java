package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.internal.Library;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.own.Handle;
import dev.spelunk.libc.internal.own.Memory;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.dirent64;
import java.io.ByteArrayOutputStream;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** One depth-first pass over a tree, on {@code getdents64}, with a bounded number of descriptors. */
final class Walk {
    private static final CFunction GETDENTS = Library.LOADER.has("getdents64")
            ? CFunction.libc("getdents64")
            : CFunction.systemCall("getdents64", SYS_getdents64(), C_INT, C_POINTER, C_LONG);
    private static final VarHandle SHORT = MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.nativeOrder());
    private static final int LENGTH = (int) dirent64.d_reclen$offset();
    private static final int TYPE = (int) dirent64.d_type$offset();
    private static final int NAME = (int) dirent64.d_name$offset();
    private static final int MAX_OPEN = 32;
    private static final int WORTH_A_THREAD = 192;
    private static final int BUFFER_SIZE = 32 * 1024;

    /** A directory on the way down, with the records that have been read from it but not yet yielded. */
    private static final class Level {
        final Folder folder;
        byte[] records = {};
        int position;
        boolean drained;
        final Queue<DirEntry> parsed = new ArrayDeque<>(0);

        @Nullable
        Stat identity;

        Level(Folder folder) {
            this.folder = folder;
        }
    }

    private final WalkOptions options;
    private final boolean statsAhead;
    private final StatHelper helper = new StatHelper();
    private final List<Level> levels = new ArrayList<>();
    private final Handle buffer;
    private @Nullable DirEntry toEnter;

    /** With {@code statsAhead}, the common pool helps to stat the files that have been listed. */
    Walk(byte[] root, WalkOptions options, boolean statsAhead) {
        this.statsAhead =
                statsAhead && !options.followLinks && Runtime.getRuntime().availableProcessors() > 1;
        this.options = options;
        levels.add(new Level(new Folder(root, options)));
        levels.getFirst().drained = options.maxDepth == 0;
        buffer = Handle.own("the walk", Memory.allocate(BUFFER_SIZE), LibC::free);
    }

    /** The next entry, or null at the end. A directory is entered only when what follows it is asked for. */
    @Nullable
    DirEntry next() {
        if (toEnter != null) {
            DirEntry directory = toEnter;
            toEnter = null;
            enter(directory);
        }
        while (!levels.isEmpty()) {
            Level level = levels.getLast();
            if (level.parsed.isEmpty() && level.position == level.records.length && !readMore(level)) {
                levels.removeLast().folder.fd.close();
                continue;
            }
            if (statsAhead && level.parsed.isEmpty() && level.records.length - level.position >= WORTH_A_THREAD) {
                statAhead(level);
                continue;
            }
            DirEntry entry = level.parsed.isEmpty() ? parse(level) : level.parsed.remove();
            if (entry != null) {
                if (entry.type() == FileType.DIR && entry.depth() < options.maxDepth) {
                    toEnter = entry;
                }
                return entry;
            }
        }
        return null;
    }

    private void statAhead(Level level) {
        while (level.position < level.records.length) {
            DirEntry entry = parse(level);
            if (entry != null) {
                level.parsed.add(entry);
            }
        }
        helper.offer(level.parsed.toArray(new DirEntry[0]));
    }

    void close() {
        levels.forEach(level -> level.folder.fd.close());
        buffer.close();
    }

    private @Nullable DirEntry parse(Level level) {
        byte[] records = level.records;
        int start = level.position;
        level.position += Short.toUnsignedInt((short) SHORT.get(records, start + LENGTH));
        // A record is padded to eight bytes, so the name's end is among its last eight.
        int end = Math.max(start + NAME, level.position - Long.BYTES);
        while (records[end] != 0) {
            end++;
        }
        int length = end - start - NAME;
        if (length == 0 || (length <= 2 && records[start + NAME] == '.' && records[end - 1] == '.')) {
            return null;
        }
        byte[] name = Arrays.copyOfRange(records, start + NAME, end);
        FileType type = FileType.ofDirent(records[start + TYPE]);
        boolean mayLeadElsewhere = options.followLinks && (type == FileType.LINK || type == FileType.DIR);
        return type == FileType.UNKNOWN || mayLeadElsewhere
                ? examine(level.folder, name, type)
                : new DirEntry(level.folder, name, type, null);
    }

    private @Nullable DirEntry examine(Folder folder, byte[] name, FileType listed) {
        Stat stat;
        try {
            stat = options.followLinks ? target(folder, name) : folder.stat(name, AT_SYMLINK_NOFOLLOW());
        } catch (ErrnoException failure) {
            folder.report(failure, Bytes.of(folder.pathOf(name)));
            return Folder.hasVanished(failure) || failure.errno() == ELOOP()
                    ? null
                    : new DirEntry(folder, name, listed, null);
        }
        DirEntry entry = new DirEntry(folder, name, stat.type(), stat);
        if (options.followLinks && stat.type() == FileType.DIR) {
            for (Level above : levels) {
                if (identity(above).isSameFile(stat)) {
                    options.onError.accept(new ErrnoException(
                            "openat", entry.toString(), ELOOP(), "it leads back to " + above.folder.path()));
                    return null;
                }
            }
        }
        return entry;
    }

    private static Stat target(Folder folder, byte[] name) {
        try {
            return folder.stat(name, 0);
        } catch (ErrnoException failure) {
            if (!Folder.hasVanished(failure)) {
                throw failure;
            }
            return folder.stat(name, AT_SYMLINK_NOFOLLOW());
        }
    }

    private void enter(DirEntry directory) {
        if (options.prune.test(directory) || (options.oneFileSystem && !isOnRootDevice(directory))) {
            return;
        }
        Level level = levels.getLast();
        if (levels.size() > MAX_OPEN) {
            shelve(levels.get(levels.size() - MAX_OPEN));
        }
        while (true) {
            try {
                if (level.folder.fd.isOpen() || reopen(level)) {
                    levels.add(new Level(level.folder.enter(directory.name)));
                }
                return;
            } catch (ErrnoException failure) {
                if ((failure.errno() != EMFILE() && failure.errno() != ENFILE()) || !shelveOne()) {
                    level.folder.report(failure, directory.pathBytes());
                    return;
                }
            }
        }
    }

    private boolean isOnRootDevice(DirEntry directory) {
        return directory
                .stat()
                .filter(stat -> stat.device().equals(identity(levels.getFirst()).device()))
                .isPresent();
    }

    /** Returns false if another directory has taken this one's place. */
    private static boolean reopen(Level level) {
        level.folder.fd = level.folder.locate();
        if (!identity(level).isSameFile(level.folder.fd.stat())) {
            level.folder.fd.close();
        }
        return level.folder.fd.isOpen();
    }

    private boolean shelveOne() {
        for (Level level : levels.subList(0, levels.size() - 1)) {
            if (shelve(level)) {
                return true;
            }
        }
        return false;
    }

    /** Reads the rest of a directory into memory and gives its descriptor up. Returns false if it had none. */
    private boolean shelve(Level level) {
        if (!level.folder.fd.isOpen()) {
            return false;
        }
        identity(level);
        ByteArrayOutputStream rest = new ByteArrayOutputStream();
        do {
            rest.write(level.records, level.position, level.records.length - level.position);
        } while (readMore(level));
        level.records = rest.toByteArray();
        level.position = 0;
        level.folder.fd.close();
        return true;
    }

    private static Stat identity(Level level) {
        if (level.identity == null) {
            level.identity = level.folder.fd.stat();
        }
        return level.identity;
    }

    private boolean readMore(Level level) {
        if (level.drained) {
            return false;
        }
        long count;
        MemorySegment memory = buffer.lock();
        try {
            count = GETDENTS.attempt(level.folder.fd, memory, memory.byteSize());
            if (count > 0) {
                level.records = memory.asSlice(0, count).toArray(C_CHAR);
                level.position = 0;
            }
        } finally {
            buffer.unlock();
        }
        level.drained = count <= 0;
        if (count < 0) {
            level.folder.report(GETDENTS.failure((int) -count), level.folder.path());
        }
        return !level.drained;
    }
}
