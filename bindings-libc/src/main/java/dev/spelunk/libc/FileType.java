package dev.spelunk.libc;

import static dev.spelunk.libc.raw.LibC.*;

import java.util.Locale;

/** The kind of a file. */
public enum FileType {
    /** A regular file. */
    FILE(S_IFREG(), DT_REG()),
    /** A directory. */
    DIR(S_IFDIR(), DT_DIR()),
    /** A symbolic link. */
    LINK(S_IFLNK(), DT_LNK()),
    /** A named pipe. */
    FIFO(S_IFIFO(), DT_FIFO()),
    /** A socket. */
    SOCKET(S_IFSOCK(), DT_SOCK()),
    /** A character device. */
    CHAR(S_IFCHR(), DT_CHR()),
    /** A block device. */
    BLOCK(S_IFBLK(), DT_BLK()),
    /** None of these, as with an eventfd. */
    UNKNOWN(0, DT_UNKNOWN());

    private static final FileType[] ALL = values();

    private final int modeBits;
    private final int direntType;
    private final String label = name().toLowerCase(Locale.ROOT);

    FileType(int modeBits, int direntType) {
        this.modeBits = modeBits;
        this.direntType = direntType;
    }

    static FileType ofMode(int mode) {
        for (FileType type : ALL) {
            if (type.modeBits == (mode & S_IFMT())) {
                return type;
            }
        }
        return UNKNOWN;
    }

    static FileType ofDirent(int direntType) {
        for (FileType type : ALL) {
            if (type.direntType == direntType) {
                return type;
            }
        }
        return UNKNOWN;
    }

    /** The name in lower case, as queries spell it. */
    @Override
    public String toString() {
        return label;
    }
}
