package dev.spelunk.systemd.internal.journal.format;

import static dev.spelunk.systemd.internal.journal.format.Format.ARENA_SIZE;
import static dev.spelunk.systemd.internal.journal.format.Format.HEADER_SIZE;
import static dev.spelunk.systemd.internal.journal.format.Format.SMALLEST_HEADER;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.input.Content;
import dev.spelunk.systemd.internal.journal.input.Temporary;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The journal files that had to be decompressed to be mapped. Each is decompressed once for all the readings of a journal. */
public final class Decompressed implements AutoCloseable {
    /** journald makes no larger file in the compact format. */
    private static final long LARGEST_FILE = 4L << 30;

    private static final int BLOCK = 1 << 16;

    private final Map<Path, Copy> copies = new HashMap<>();

    /** The version is that of the compressed file, and null for a stream. The flaw is why the copy ends early. */
    private record Copy(
            Mapped bytes,
            @Nullable Object version,
            @Nullable String flaw) {}

    /** Keeps a journal file that comes as a stream, to be opened under a made-up path. */
    public synchronized void add(Path name, Content content) {
        copies.put(name, decompress(name, content, null));
    }

    /** The file, or the copy of it if it is compressed. */
    synchronized Opened open(Path path) {
        Copy copy = copies.get(path);
        if (copy != null && copy.version == null) {
            return new Opened(path, null, copy.bytes.share(), true, copy.flaw);
        }
        Opened plain = Opened.of(path);
        if (!plain.isCompressed()) {
            return plain;
        }
        plain.close();
        if (copy == null || !versionOf(path).equals(copy.version)) {
            dropStale();
            try (Content content = Content.open(path)) {
                copy = decompress(path, content, versionOf(path));
            }
            copies.put(path, copy);
        }
        return new Opened(plain.identity(), null, copy.bytes.share(), true, copy.flaw);
    }

    private void dropStale() {
        copies.entrySet().removeIf(each -> {
            boolean stale =
                    each.getValue().version != null && !versionOf(each.getKey()).equals(each.getValue().version);
            if (stale) {
                each.getValue().bytes.close();
            }
            return stale;
        });
    }

    private static Object versionOf(Path path) {
        try {
            BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
            return Arrays.asList(file.fileKey(), file.size(), file.lastModifiedTime());
        } catch (IOException gone) {
            return List.of();
        }
    }

    private Copy decompress(Path path, Content content, @Nullable Object version) {
        if (content.kind() != Content.Kind.JOURNAL) {
            throw new ErrnoException(
                    "open", path.toString(), LibC.EBADMSG(), "it unpacks to what is not a journal file");
        }
        // An interrupt would close the channel, and decompressing is not waiting.
        boolean interrupted = false;
        try (RandomAccessFile file = Temporary.file()) {
            String flaw = copy(content.bytes(), file, path.toString());
            interrupted = Thread.interrupted();
            return new Copy(new Mapped(file.getChannel(), path), version, flaw);
        } catch (IOException e) {
            throw Temporary.failure(path.toString(), e);
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Copies as much as the header says that there is, with holes for the zeros. Returns why reading failed, or null. */
    private @Nullable String copy(InputStream in, RandomAccessFile file, String name) throws IOException {
        byte[] block = new byte[BLOCK];
        byte[] zeros = new byte[BLOCK];
        long size = 0;
        try {
            for (long stated = SMALLEST_HEADER; size <= stated; ) {
                int count;
                try {
                    count = size == 0 ? in.readNBytes(block, 0, SMALLEST_HEADER) : in.read(block);
                } catch (IOException failure) {
                    return Content.describe(failure);
                }
                if (count <= 0) {
                    break;
                }
                stated = size == 0 ? statedSize(block, name) : stated;
                if (!Arrays.equals(block, 0, count, zeros, 0, count)) {
                    file.seek(size);
                    file.write(block, 0, count);
                }
                size += count;
            }
            return null;
        } finally {
            file.setLength(size);
        }
    }

    private long statedSize(byte[] start, String name) {
        ByteBuffer header = ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN);
        long size = header.getLong(HEADER_SIZE) + header.getLong(ARENA_SIZE);
        if (size < 0 || size > LARGEST_FILE) {
            throw Temporary.tooLarge(name, LARGEST_FILE);
        } else if (size
                        + copies.values().stream()
                                .mapToLong(copy -> copy.bytes.size)
                                .sum()
                > Temporary.LARGEST) {
            throw Temporary.tooLarge(name + ", with the files before it", Temporary.LARGEST);
        }
        return size;
    }

    @Override
    public synchronized void close() {
        for (Copy copy : copies.values()) {
            copy.bytes.close();
        }
        copies.clear();
    }
}
