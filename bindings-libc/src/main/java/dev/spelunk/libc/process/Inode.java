package dev.spelunk.libc.process;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.DeviceNumber;
import dev.spelunk.libc.FileType;
import dev.spelunk.libc.internal.call.CFunction;
import dev.spelunk.libc.internal.proc.ProcFiles;
import dev.spelunk.libc.raw.statx;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the kernel has cached of a file that another process holds. No server is asked. */
record Inode(
        int mode,
        long size,
        long links,
        DeviceNumber device,
        long number,
        @Nullable Long mount) {
    private static final CFunction STATX = CFunction.libc("statx");
    private static final Map<Integer, FileType> TYPES = Map.of(
            S_IFREG(), FileType.FILE,
            S_IFDIR(), FileType.DIR,
            S_IFLNK(), FileType.LINK,
            S_IFIFO(), FileType.FIFO,
            S_IFSOCK(), FileType.SOCKET,
            S_IFCHR(), FileType.CHAR,
            S_IFBLK(), FileType.BLOCK);

    FileType type() {
        return TYPES.getOrDefault(mode & S_IFMT(), FileType.UNKNOWN);
    }

    /** The link of a descriptor itself, whose permissions say what that was opened for. */
    static Optional<Inode> ofDescriptor(int pid, int fd) {
        return at("/proc/" + pid + "/fd/" + fd, AT_SYMLINK_NOFOLLOW());
    }

    /** The file that a link in {@code /proc} stands for. */
    static Optional<Inode> behind(String link) {
        return at(link, 0);
    }

    /** The file that has a path for a process. */
    static Optional<Inode> named(int pid, String path) {
        return at("/proc/" + pid + "/root" + path, AT_SYMLINK_NOFOLLOW());
    }

    private static Optional<Inode> at(String path, int flags) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment answer = statx.allocate(arena);
            int all = flags | AT_STATX_DONT_SYNC() | AT_NO_AUTOMOUNT();
            long result =
                    STATX.attempt(AT_FDCWD(), ProcFiles.bytes(path), all, STATX_BASIC_STATS() | STATX_MNT_ID(), answer);
            if (result == -ENOMEM()) {
                throw STATX.failure(ENOMEM(), path);
            } else if (result < 0) {
                return Optional.empty();
            }
            return Optional.of(new Inode(
                    Short.toUnsignedInt(statx.stx_mode(answer)),
                    statx.stx_size(answer),
                    Integer.toUnsignedLong(statx.stx_nlink(answer)),
                    new DeviceNumber(statx.stx_dev_major(answer), statx.stx_dev_minor(answer)),
                    statx.stx_ino(answer),
                    (statx.stx_mask(answer) & STATX_MNT_ID()) == 0 ? null : statx.stx_mnt_id(answer)));
        }
    }
}
