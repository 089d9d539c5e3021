package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.fun.Bytes;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.call.Linking;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.libc.raw.statx;
import dev.spelunk.libc.raw.statx_timestamp;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** What {@code statx} said of a file at one moment. It is immutable and holds nothing open. */
public final class Stat {
    private static final CFunction STATX = CFunction.libc("statx");
    private static final int LONGEST_NAME = 255;
    private static final int WANTED = STATX_BASIC_STATS() | STATX_BTIME() | STATX_MNT_ID() | SPELUNK_STATX_DIOALIGN();

    /**
     * What direct I/O asks of a read or a write.
     *
     * @param memory the address of the buffer must be a multiple of this
     * @param offset the offset in the file and the length must be multiples of this
     */
    public record Alignment(int memory, int offset) {}

    private final MemorySegment data;

    private Stat(MemorySegment filled) {
        data = MemorySegment.ofArray(filled.toArray(C_LONG));
    }

    /** Of the file at {@code path}, following symbolic links. */
    public static Stat of(Path path) {
        return at(AT_FDCWD(), path, 0);
    }

    /** Of the file at {@code path}, or of the symbolic link itself. */
    public static Stat ofLink(Path path) {
        return at(AT_FDCWD(), path, AT_SYMLINK_NOFOLLOW());
    }

    static Stat at(Object directory, Object path, int flags) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = statx.allocate(arena);
            STATX.call(directory, path, flags | AT_NO_AUTOMOUNT(), WANTED, buffer);
            return new Stat(buffer);
        }
    }

    /** Of a name in a directory. A walk does this for each file, so it reuses this thread's memory and boxes nothing. */
    static Stat in(int directory, byte[] name, int flags) {
        if (name.length > LONGEST_NAME) {
            return at(directory, Bytes.of(name), flags);
        }
        MemorySegment[] memory = Quick.OF_THREAD.get();
        MemorySegment state = memory[0];
        MemorySegment text = memory[1];
        MemorySegment answer = memory[2];
        MemorySegment.copy(name, 0, text, C_CHAR, 0, name.length);
        text.set(C_CHAR, name.length, (byte) 0);
        int result;
        try {
            result = (int) Quick.STATX.invokeExact(state, directory, text, flags | AT_NO_AUTOMOUNT(), WANTED, answer);
        } catch (Throwable thrown) {
            throw Linking.unchecked(thrown);
        }
        if (result == 0) {
            return new Stat(answer);
        }
        if (Linking.errno(state) == EINTR()) {
            return at(directory, Bytes.of(name), flags);
        }
        throw STATX.failure(Linking.errno(state), Bytes.of(name));
    }

    private static final class Quick {
        static final MethodHandle STATX = Linking.withErrno(LibC.class, "statx");

        /** The errno, the name and the answer. An object of our own class would have a pool's thread keep our class loader. */
        static final ThreadLocal<MemorySegment[]> OF_THREAD = ThreadLocal.withInitial(() -> new MemorySegment[] {
            Linking.errnoState(), Arena.ofAuto().allocate(LONGEST_NAME + 1), statx.allocate(Arena.ofAuto())
        });
    }

    /** The kind of file. */
    public FileType type() {
        return FileType.ofMode(statx.stx_mode(data));
    }

    /** The permission bits, with setuid, setgid and sticky: {@code 0644}. */
    public int mode() {
        return Short.toUnsignedInt(statx.stx_mode(data)) & ~S_IFMT();
    }

    /** The size in bytes. */
    public long size() {
        return statx.stx_size(data);
    }

    /** The space in use, in blocks of 512 bytes. */
    public long blocks() {
        return statx.stx_blocks(data);
    }

    /** The best size for a read or write. */
    public int blockSize() {
        return statx.stx_blksize(data);
    }

    /** The number of hard links. */
    public long links() {
        return Integer.toUnsignedLong(statx.stx_nlink(data));
    }

    /** The owner. */
    public long uid() {
        return Integer.toUnsignedLong(statx.stx_uid(data));
    }

    /** The group. */
    public long gid() {
        return Integer.toUnsignedLong(statx.stx_gid(data));
    }

    /** The file's number within its file system. */
    public long inode() {
        return statx.stx_ino(data);
    }

    /** The device that holds the file. */
    public DeviceNumber device() {
        return new DeviceNumber(statx.stx_dev_major(data), statx.stx_dev_minor(data));
    }

    /** The device that this file stands for; empty unless it is a block or character device. */
    public Optional<DeviceNumber> specialDevice() {
        return type() == FileType.BLOCK || type() == FileType.CHAR
                ? Optional.of(new DeviceNumber(statx.stx_rdev_major(data), statx.stx_rdev_minor(data)))
                : Optional.empty();
    }

    /** The id of the mount that holds the file; empty before Linux 5.8. */
    public OptionalLong mountId() {
        return has(STATX_MNT_ID()) ? OptionalLong.of(statx.stx_mnt_id(data)) : OptionalLong.empty();
    }

    /** The {@code STATX_ATTR_} bits, such as immutable and append-only. */
    public long attributes() {
        return statx.stx_attributes(data);
    }

    /** When the content was last read. */
    public Instant accessed() {
        return instant(statx.stx_atime(data));
    }

    /** When the content was last written. */
    public Instant modified() {
        return instant(statx.stx_mtime(data));
    }

    /** When the content or the metadata last changed. */
    public Instant changed() {
        return instant(statx.stx_ctime(data));
    }

    /** When the file was created; empty if its file system does not record that. */
    public Optional<Instant> created() {
        return has(STATX_BTIME()) ? Optional.of(instant(statx.stx_btime(data))) : Optional.empty();
    }

    /** Whether both describe the same inode. */
    public boolean isSameFile(Stat other) {
        return inode() == other.inode() && device().equals(other.device());
    }

    private boolean has(int field) {
        return (statx.stx_mask(data) & field) != 0;
    }

    // Some file systems store any 64-bit time, which is more than an Instant holds.
    private static Instant instant(MemorySegment time) {
        long seconds =
                Math.clamp(statx_timestamp.tv_sec(time), Instant.MIN.getEpochSecond(), Instant.MAX.getEpochSecond());
        return Instant.ofEpochSecond(seconds, statx_timestamp.tv_nsec(time));
    }

    /**
     * The alignment that {@link OpenFlag#DIRECT} needs; empty for a file that has no direct I/O. Where the kernel does not
     * say, as before Linux 6.1, it is the file's block size, which may be more than is needed.
     */
    public Optional<Alignment> directAlignment() {
        if (type() != FileType.FILE && type() != FileType.BLOCK) {
            return Optional.empty();
        }
        if ((statx.stx_mask(data) & SPELUNK_STATX_DIOALIGN()) == 0) {
            return Optional.of(new Alignment(statx.stx_blksize(data), statx.stx_blksize(data)));
        }
        int offset = data.get(C_INT, SPELUNK_STX_DIO_OFFSET_ALIGN());
        return offset == 0
                ? Optional.empty()
                : Optional.of(new Alignment(data.get(C_INT, SPELUNK_STX_DIO_MEM_ALIGN()), offset));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Stat stat && data.mismatch(stat.data) < 0;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(inode());
    }

    @Override
    public String toString() {
        return type() + " " + Integer.toOctalString(mode()) + " " + uid() + ":" + gid() + " " + size() + " "
                + modified();
    }
}
