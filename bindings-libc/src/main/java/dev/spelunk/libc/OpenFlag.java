package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;

import dev.spelunk.libc.internal.call.Flags;
import java.util.Collection;

/** How to open a file. With neither {@link #READ} nor {@link #WRITE} it is read. Close-on-exec is always set. */
public enum OpenFlag {
    /** For reading. */
    READ(0),
    /** For writing. */
    WRITE(0),
    /** For writing, always at the end. */
    APPEND(O_APPEND()),
    /** Create the file if it is missing. */
    CREATE(O_CREAT()),
    /** Create the file, and fail if it exists. */
    CREATE_NEW(O_CREAT() | O_EXCL()),
    /** Empty the file. */
    TRUNCATE(O_TRUNC()),
    /** Fail unless it is a directory. */
    DIRECTORY(O_DIRECTORY()),
    /** Fail if the last name is a symbolic link. */
    NO_FOLLOW(O_NOFOLLOW()),
    /** Do not wait in the kernel: for the other end of a FIFO, say. Reads and writes still wait, politely. */
    NON_BLOCKING(O_NONBLOCK()),
    /** Leave the time of last access alone. */
    NO_ACCESS_TIME(O_NOATIME()),
    /** A write returns when data and metadata are on the disk. */
    SYNC(O_SYNC()),
    /** A write returns when the data is on the disk. */
    DATA_SYNC(O_DSYNC()),
    /** Bypass the page cache. It needs aligned native segments. */
    DIRECT(O_DIRECT()),
    /** Only a place in the tree, for {@link Fd#openAt} and {@link Fd#stat}. */
    PATH(O_PATH()),
    /** Create a file with no name in the given directory. */
    TEMPORARY(O_TMPFILE());

    private final int bits;

    OpenFlag(int bits) {
        this.bits = bits;
    }

    static int mask(Collection<OpenFlag> flags) {
        boolean write = flags.contains(WRITE) || flags.contains(APPEND);
        int access = !write ? O_RDONLY() : flags.contains(READ) ? O_RDWR() : O_WRONLY();
        return access | O_CLOEXEC() | O_NOCTTY() | Flags.mask(flags, flag -> flag.bits);
    }
}
