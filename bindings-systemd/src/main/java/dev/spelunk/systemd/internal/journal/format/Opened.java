package dev.spelunk.systemd.internal.journal.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.entry.Refusals;
import dev.spelunk.systemd.internal.journal.input.Content;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a journal file. The JDK maps them with no native call to link first.
 *
 * @param identity what tells the file from any other
 * @param flaw why a decompressed copy ends early
 */
record Opened(
        Object identity,
        Mapped bytes,
        Origin origin,
        @Nullable String flaw) {
    /** Only a file that is mapped as it is can grow. */
    enum Origin {
        FILE,
        DECOMPRESSED,
        TEXT
    }

    private static final int ATTEMPTS = 8;

    static Opened of(Path path) {
        // An interrupt would close the channel, and reading a file is not waiting.
        boolean interrupted = Thread.interrupted();
        try {
            for (int attempt = 1; ; attempt++) {
                try {
                    Opened opened = attempt(path);
                    // Rotation may have put another file at the path in between.
                    if (opened.identity.equals(JournalFile.identityOf(path)) || attempt == ATTEMPTS) {
                        return opened;
                    }
                    opened.close();
                } catch (ClosedByInterruptException again) {
                    interrupted |= Thread.interrupted();
                } catch (IOException failure) {
                    throw explained(path, failure);
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static Opened attempt(Path path) throws IOException {
        BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
        if (file.isDirectory()) {
            // A folder stands for its files where it could not be listed, and the cause of that matters more.
            try (DirectoryStream<Path> _ = Files.newDirectoryStream(path)) {
                throw new ErrnoException("open", path.toString(), LibC.EISDIR());
            }
        } else if (!file.isRegularFile()) {
            throw new ErrnoException("open", path.toString(), LibC.EBADFD(), "it is not a journal file");
        }
        try (FileChannel channel = FileChannel.open(path)) {
            return new Opened(
                    Objects.requireNonNullElse(file.fileKey(), path), new Mapped(channel, path), Origin.FILE, null);
        }
    }

    /** A descriptor for the file, if the path still leads to it; else null. */
    static @Nullable FileChannel channel(Path path, Object identity) {
        try {
            FileChannel channel = FileChannel.open(path);
            if (identity.equals(JournalFile.identityOf(path))) {
                return channel;
            }
            channel.close();
        } catch (IOException gone) {
            // The mapping serves without it.
        }
        return null;
    }

    /** A new mapping of a file that has grown beyond {@code size}; null if it has not, or is out of reach. */
    static @Nullable Mapped again(Path path, Object identity, @Nullable FileChannel channel, long size) {
        boolean interrupted = Thread.interrupted();
        try {
            if (channel != null && channel.isOpen()) {
                return channel.size() > size ? new Mapped(channel, path) : null;
            }
        } catch (IOException unusable) {
            // The path may still lead to it.
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
        if (!identity.equals(JournalFile.identityOf(path))) {
            return null;
        }
        Opened opened = of(path);

        if (opened.identity.equals(identity) && opened.bytes.size > size) {
            return opened.bytes;
        }
        opened.close();
        return null;
    }

    /** The JDK gives no errno, so the call is made once more for that. Listing a folder takes two descriptors. */
    private static ErrnoException explained(Path path, IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return new ErrnoException("open", path.toString(), LibC.ENOENT());
        } else if (failure instanceof AccessDeniedException) {
            return Refusals.denied(path);
        }
        try (Fd _ = Fd.open(path);
                Fd _ = Fd.open(path)) {
            return new ErrnoException("mmap", path.toString(), LibC.EIO(), String.valueOf(failure.getMessage()));
        } catch (ErrnoException exact) {
            return exact;
        }
    }

    boolean isCompressed() {
        try {
            return bytes.size >= Long.BYTES && Content.isCompressed(new String(bytes.copy(0, Long.BYTES), ISO_8859_1));
        } catch (InternalError cut) {
            return false;
        }
    }

    /** The same bytes for one more user, who closes them too. */
    Opened share() {
        bytes.share();
        return this;
    }

    void close() {
        bytes.close();
    }

    static void close(@Nullable FileChannel channel) {
        try {
            if (channel != null) {
                channel.close();
            }
        } catch (IOException ignored) {
            // Nothing was written, and the descriptor is released either way.
        }
    }
}
