package dev.spelunk.systemd;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Random;

/**
 * A file that keeps a cursor between runs. journalctl's {@code --cursor-file} reads and writes the same. It holds
 * nothing open, and any threads may call it. Its methods block on the disk, and throw {@link UncheckedIOException}.
 *
 * @param path the file, which need not exist yet
 */
public record CursorFile(Path path) {
    private static final int LARGEST = 4096;

    /** Creates one; nothing is read yet. */
    public CursorFile {
        requireNonNull(path);
    }

    /**
     * The saved cursor; empty if the file is missing or blank. A byte-order mark and white space do no harm.
     *
     * @throws IllegalArgumentException if the file holds anything but one cursor
     */
    public Optional<String> read() {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(LARGEST + 1);
        } catch (NoSuchFileException firstRun) {
            return Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot read the cursor file " + path + ": " + reason(e), e);
        }
        boolean utf16 = bytes.length >= 2 && (bytes[0] & 0xFE) == 0xFE && (bytes[0] ^ bytes[1]) == 1;
        String text =
                new String(bytes, utf16 ? UTF_16 : UTF_8).replace("\uFEFF", "").strip();
        if (bytes.length > LARGEST || !(text.isEmpty() || isCursor(text))) {
            throw new IllegalArgumentException(
                    path + " does not hold a journal cursor, which is one line like s=...;i=...");
        }
        return text.isEmpty() ? Optional.empty() : Optional.of(text);
    }

    /** Saves a cursor. A reader, or a crash, sees the old one or the new one, never a part. */
    public void write(String cursor) {
        if (!isCursor(cursor)) {
            throw new IllegalArgumentException("'" + cursor + "' is not a journal cursor");
        }
        String unique = Long.toHexString(new Random().nextLong());
        Path temporary = path.resolveSibling(".cursor-" + unique);
        try {
            try {
                Files.writeString(temporary, cursor + "\n", StandardOpenOption.CREATE_NEW, StandardOpenOption.DSYNC);
                Files.move(temporary, path, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(temporary);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write the cursor file " + path + ": " + reason(e), e);
        }
    }

    private static boolean isCursor(String text) {
        return text.length() < LARGEST && text.matches("(?:[a-z]=[0-9a-zA-Z-]++(?:;|\\z))++");
    }

    private static String reason(IOException e) {
        return switch (e) {
            case NoSuchFileException _ -> "its folder does not exist";
            case AccessDeniedException _ -> "permission denied";
            default -> String.valueOf(e.getMessage());
        };
    }
}
