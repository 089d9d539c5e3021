package dev.spelunk.systemd.internal.journal.input;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Room on disk that goes when it is closed or the process ends, since its file has no name. */
public final class Temporary {
    /** The most that one journal keeps of decompressed files, and of copies. */
    public static final long LARGEST = 16L << 30;

    private Temporary() {}

    public static RandomAccessFile file() throws IOException {
        Path path = Files.createTempFile(Path.of(System.getProperty("java.io.tmpdir")), "spelunk-", ".tmp");
        try {
            return new RandomAccessFile(path.toFile(), "rw");
        } finally {
            Files.delete(path);
        }
    }

    public static ErrnoException failure(String name, IOException cause) {
        String why = cause instanceof NoSuchFileException
                ? "no such folder"
                : cause instanceof AccessDeniedException ? "permission denied" : cause.getMessage();
        return new ErrnoException(
                "write",
                name,
                LibC.EIO(),
                "its copy in " + System.getProperty("java.io.tmpdir") + " failed (" + why
                        + "): make room there, or name another folder in java.io.tmpdir, or for the spelunk command in TMPDIR");
    }

    public static ErrnoException tooLarge(String name, long limit) {
        return new ErrnoException(
                "read", name, LibC.EFBIG(), "it unpacks to more than the limit of " + (limit >> 30) + " GiB");
    }
}
