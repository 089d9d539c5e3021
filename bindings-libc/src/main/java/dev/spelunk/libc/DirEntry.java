package dev.spelunk.libc;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.RowField;
import dev.spelunk.fun.RowFields;
import dev.spelunk.fun.internal.query.Domain;
import dev.spelunk.fun.internal.query.Schema;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.PathBytes;
import dev.spelunk.libc.raw.LibC;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One name in a directory. It holds nothing open, and stays usable after its walk has ended, on any thread.
 *
 * <p>The name, type, path and depth cost nothing. The first use of anything else makes one {@code statx} call, whose
 * answer is kept. Its fields as a row are {@code path}, {@code name}, {@code type}, {@code size}, {@code modified},
 * {@code mode} (octal text), {@code uid}, {@code gid}, {@code links}, {@code inode}, {@code depth}, {@code extension}
 * (after the last dot of a name that is not a directory's), {@code user}, {@code group}, {@code permissions} (the
 * bits of the mode), {@code allocated} (bytes on the disk), {@code device} and {@code target} (of a link). The
 * {@link RowField#costly() costly} field {@code cached} has the bytes of a file that are in the page cache now.
 */
public final class DirEntry implements Row {
    private static final int BLOCK_SIZE = 512;
    private static final CFunction READLINK = CFunction.libc("readlinkat");

    static final RowFields<DirEntry> FIELDS = new RowFields<DirEntry>()
            .with(RowField.text("path"), entry -> text(entry.folder.pathOf(entry.name)))
            .with(RowField.text("name"), entry -> text(entry.name))
            .with(RowField.oneOf("type", FileType.class), entry -> entry.type.toString())
            .with(RowField.number("size"), entry -> entry.stat().map(Stat::size))
            .with(RowField.time("modified"), entry -> entry.stat().map(Stat::modified))
            .with(RowField.number("mode"), entry -> entry.stat().map(known -> Integer.toOctalString(known.mode())))
            .with(RowField.number("uid"), entry -> entry.stat().map(Stat::uid))
            .with(RowField.number("gid"), entry -> entry.stat().map(Stat::gid))
            .with(RowField.number("links"), entry -> entry.stat().map(Stat::links))
            .with(RowField.number("inode"), entry -> entry.stat().map(Stat::inode))
            .with(RowField.number("depth"), entry -> (long) entry.depth())
            .with(RowField.text("extension"), DirEntry::extension)
            .with(
                    RowField.text("user"),
                    entry -> entry.stat().flatMap(known -> entry.folder.accounts.user(known.uid())))
            .with(
                    RowField.text("group"),
                    entry -> entry.stat().flatMap(known -> entry.folder.accounts.group(known.gid())))
            .with(RowField.number("permissions"), entry -> entry.stat().map(known -> (long) known.mode()))
            .with(RowField.number("allocated"), entry -> entry.stat().map(known -> known.blocks() * BLOCK_SIZE))
            .with(
                    RowField.text("device"),
                    entry -> entry.stat().map(known -> known.device().toString()))
            .with(RowField.text("target"), DirEntry::target)
            .with(RowField.number("cached").costly(), DirEntry::cached);

    static final Schema SCHEMA = Schema.fixed(FIELDS.list())
            .with(
                    (text, ordering) -> {
                        if (!ordering && text.toString().contains(".")) {
                            throw Domain.mismatch("what follows the last dot, such as 'gz'", text);
                        }
                        return List.of(text);
                    },
                    "extension");

    final byte[] name;
    private final Folder folder;
    private final FileType type;
    private @Nullable Stat stat;
    private boolean unreachable;

    DirEntry(Folder folder, byte[] name, FileType type, @Nullable Stat stat) {
        this.folder = folder;
        this.name = name;
        this.type = type;
        this.stat = stat;
    }

    /** The last name as UTF-8 text, with U+FFFD for what is not valid. */
    public String name() {
        return new String(name, UTF_8);
    }

    /** The exact bytes of the last name. */
    public Bytes nameBytes() {
        return Bytes.of(name);
    }

    /** The path, starting with the walk's root. It names the file exactly, whatever its bytes and the locale. */
    public Path path() {
        return PathBytes.toPath(folder.pathOf(name));
    }

    /** The exact bytes of the path. */
    public Bytes pathBytes() {
        return Bytes.of(folder.pathOf(name));
    }

    /** The kind of file; of the link's target if the walk follows links. */
    public FileType type() {
        return type;
    }

    /** How far below the root it is; the root's own entries have depth 1. */
    public int depth() {
        return folder.depth + 1;
    }

    /** Whether the name starts with a dot. */
    public boolean isHidden() {
        return name[0] == '.';
    }

    /** The size in bytes, or 0 where {@link #stat()} is empty. */
    public long size() {
        return stat().map(Stat::size).orElse(0L);
    }

    /** The file's metadata. Empty if it has vanished, or if the walk's error handler let a failure pass. */
    public Optional<Stat> stat() {
        if (stat == null && !unreachable) {
            try {
                stat = folder.stat(name, LibC.AT_SYMLINK_NOFOLLOW());
            } catch (ErrnoException failure) {
                folder.report(failure, pathBytes());
                unreachable = true;
            }
        }
        return Optional.ofNullable(stat);
    }

    /** For another thread than the reader's, which meets any failure again. Returns false if there is no use in going on. */
    boolean statAhead() {
        if (stat != null || !folder.fd.isOpen()) {
            return false;
        }
        try {
            stat = folder.stat(name, LibC.AT_SYMLINK_NOFOLLOW());
            return true;
        } catch (ErrnoException failure) {
            return false;
        }
    }

    @Override
    public @Nullable Object field(String field) {
        return FIELDS.get(this, field);
    }

    private @Nullable Object target() {
        return type != FileType.LINK
                ? null
                : inFolder(directory -> {
                    try (Arena arena = Arena.ofConfined()) {
                        MemorySegment buffer = arena.allocate(LibC.PATH_MAX());
                        long length = READLINK.attempt(directory, nameBytes(), buffer, buffer.byteSize());
                        // Something that is no link may have taken the name.
                        return length == -LibC.EINVAL()
                                ? null
                                : text(buffer.asSlice(0, CFunction.check((int) length, "readlinkat", this))
                                        .toArray(LibC.C_CHAR));
                    }
                });
    }

    private @Nullable Object cached() {
        int flags = folder.options.followLinks ? 0 : LibC.O_NOFOLLOW();
        return type != FileType.FILE ? null : inFolder(directory -> PageCache.of(directory, nameBytes(), flags));
    }

    private @Nullable Object inFolder(Function<Fd, @Nullable Object> read) {
        try (Fd directory = folder.reopen()) {
            return read.apply(directory);
        } catch (ErrnoException failure) {
            folder.report(failure, pathBytes());
            return null;
        }
    }

    private @Nullable Object extension() {
        int start = name.length;
        while (start > 0 && name[start - 1] != '.') {
            start--;
        }
        return start < 2 || start == name.length || type == FileType.DIR
                ? null
                : Bytes.textOrBytes(name, start, name.length - start);
    }

    private static Object text(byte[] bytes) {
        return Bytes.textOrBytes(bytes, 0, bytes.length);
    }

    @Override
    public List<String> fieldNames() {
        return FIELDS.names();
    }

    /** Entries are equal when their paths and types are. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DirEntry entry
                && type == entry.type
                && pathBytes().equals(entry.pathBytes());
    }

    @Override
    public int hashCode() {
        return pathBytes().hashCode();
    }

    /** The path as text. */
    @Override
    public String toString() {
        return pathBytes().toString();
    }
}
