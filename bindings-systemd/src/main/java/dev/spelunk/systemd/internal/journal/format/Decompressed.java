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
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Decompresses a journal file to a temporary one, so that it can be mapped. */
final class Decompressed {
    /** journald makes no larger file in the compact format. */
    private static final long LARGEST_FILE = 4L << 30;

    private static final int BLOCK = 1 << 16;

    private Decompressed() {}

    /** {@code room} is how many bytes the journal's temporary files may still take. */
    static Opened of(Path path, Object identity, Content content, long room) {
        if (content.kind() != Content.Kind.JOURNAL) {
            throw new ErrnoException(
                    "open", path.toString(), LibC.EBADMSG(), "it unpacks to what is not a journal file");
        }
        try (RandomAccessFile file = Temporary.file()) {
            String flaw = copy(content.bytes(), file, path.toString(), room);
            return new Opened(identity, Mapped.of(file, path), Opened.Origin.DECOMPRESSED, flaw);
        } catch (IOException e) {
            throw Temporary.failure(path.toString(), e);
        }
    }

    /** Copies as much as the header says that there is, with holes for the zeros. Returns why reading failed, or null. */
    private static @Nullable String copy(InputStream in, RandomAccessFile file, String name, long room)
            throws IOException {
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
                stated = size == 0 ? statedSize(block, name, room) : stated;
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

    private static long statedSize(byte[] start, String name, long room) {
        ByteBuffer header = ByteBuffer.wrap(start).order(ByteOrder.LITTLE_ENDIAN);
        long size = header.getLong(HEADER_SIZE) + header.getLong(ARENA_SIZE);
        if (size < 0 || size > LARGEST_FILE) {
            throw Temporary.tooLarge(name, LARGEST_FILE);
        } else if (size > room) {
            throw Temporary.tooLarge(name + ", with the files before it", Temporary.LARGEST);
        }
        return size;
    }
}
