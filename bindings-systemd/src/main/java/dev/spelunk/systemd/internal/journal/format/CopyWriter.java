package dev.spelunk.systemd.internal.journal.format;

import static dev.spelunk.systemd.internal.journal.format.Format.*;

import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.entry.Stamp;
import dev.spelunk.systemd.internal.journal.input.Temporary;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Copies entries into the layout of a journal file, so that the reader of files can go through them in either direction.
 * The copy has no indexes. Its entries may come from several machines, so each has its own sequence number id, in the 16
 * bytes before it. A small copy stays in the heap, and a larger one goes to a temporary file.
 */
public final class CopyWriter implements AutoCloseable {
    private static final int BLOCK = 1 << 19;
    private static final int ENTRIES_IN_AN_ARRAY = 1 << 15;
    private static final int LARGEST_SHARED = 256;
    private static final int MOST_SHARED = 4096;
    private static final int ID_SIZE = 16;
    private static final int ITEM_SIZE = 16;

    private final Path name;
    private final Map<Field, Long> shared = new HashMap<>();
    // The offsets of the entries that are in no array yet.
    private final long[] unlisted = new long[ENTRIES_IN_AN_ARRAY];
    private ByteBuffer buffer = block(BLOCK).position(SMALLEST_HEADER);
    private @Nullable RandomAccessFile file;
    private long written;
    private long entries;
    // Where the offset of the next array belongs.
    private long link = ENTRY_ARRAY;

    public CopyWriter(Path name) {
        this.name = name;
        // With this file id, the copy comes last among the files of a merge, so a journal file's own entry wins over
        // it.
        buffer.putLong(0, SIGNATURE).put(STATE, (byte) ARCHIVED).putLong(HEADER_SIZE, SMALLEST_HEADER);
        putId(FILE_ID, new Id128(0, Long.MAX_VALUE >>> Byte.SIZE));
    }

    private static ByteBuffer block(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    public void addAll(Entries all) {
        for (RawEntry entry = all.next(); entry != null; entry = all.next()) {
            add(entry);
        }
    }

    private void add(RawEntry entry) {
        try {
            long[] data = new long[entry.fields().length];
            for (int i = 0; i < data.length; i++) {
                data[i] = data(entry.fields()[i]);
            }
            Stamp stamp = entry.stamp();
            putId(reserve(ID_SIZE), stamp.seqnumId());
            int at = object(ENTRY, ENTRY_ITEMS + data.length * ITEM_SIZE);
            putId(at + ENTRY_BOOT, stamp.boot());
            buffer.putLong(at + ENTRY_SEQNUM, stamp.seqnum())
                    .putLong(at + ENTRY_REALTIME, stamp.realtime())
                    .putLong(at + ENTRY_MONOTONIC, stamp.monotonic())
                    .putLong(at + ENTRY_HASH, stamp.hash());
            for (int i = 0; i < data.length; i++) {
                buffer.putLong(at + ENTRY_ITEMS + i * ITEM_SIZE, data[i]);
            }
            unlisted[(int) (entries++ % ENTRIES_IN_AN_ARRAY)] = written + at;
            if (entries % ENTRIES_IN_AN_ARRAY == 0) {
                list(ENTRIES_IN_AN_ARRAY);
            }
        } catch (IOException e) {
            throw Temporary.failure(name.toString(), e);
        }
    }

    /** The offset of a field. One that is likely to recur is written once. */
    private long data(Field field) throws IOException {
        boolean recurs = field.pair().length <= LARGEST_SHARED && !field.isCalled("MESSAGE");
        Long known = recurs ? shared.get(field) : null;
        if (known != null) {
            return known;
        }
        int at = object(DATA, DATA_PAYLOAD + field.pair().length);
        buffer.putLong(at + DATA_ENTRY_COUNT, recurs ? 2 : 1).put(at + DATA_PAYLOAD, field.pair());
        if (shared.size() == MOST_SHARED) {
            shared.clear();
        }
        if (recurs) {
            shared.put(field, written + at);
        }
        return written + at;
    }

    private void list(int count) throws IOException {
        int at = object(ARRAY, ARRAY_ITEMS + count * Long.BYTES);
        for (int i = 0; i < count; i++) {
            buffer.putLong(at + ARRAY_ITEMS + i * Long.BYTES, unlisted[i]);
        }
        patch(link, written + at);
        link = written + at + ARRAY_NEXT;
    }

    private void putId(int at, Id128 id) {
        buffer.putLong(at, Long.reverseBytes(id.high())).putLong(at + Long.BYTES, Long.reverseBytes(id.low()));
    }

    /** Starts an object, and returns its place in the buffer. */
    private int object(int type, int size) throws IOException {
        int at = reserve(size + 7 & -8);
        buffer.put(at, (byte) type).putLong(at + OBJECT_SIZE, size);
        return at;
    }

    private int reserve(int size) throws IOException {
        if (buffer.remaining() < size) {
            flush();
            buffer = block(Math.max(BLOCK, size));
        }
        int at = buffer.position();
        buffer.position(at + size);
        return at;
    }

    private RandomAccessFile flush() throws IOException {
        if (written + buffer.position() > Temporary.LARGEST) {
            throw Temporary.tooLarge(name.toString(), Temporary.LARGEST);
        }
        file = file == null ? Temporary.file() : file;
        file.seek(written);
        file.write(buffer.array(), buffer.arrayOffset(), buffer.position());
        written += buffer.position();
        return file;
    }

    private void patch(long offset, long value) throws IOException {
        if (file != null && offset < written) {
            file.seek(offset);
            file.writeLong(Long.reverseBytes(value));
        } else {
            buffer.putLong((int) (offset - written), value);
        }
    }

    Mapped finish() {
        try {
            list((int) (entries % ENTRIES_IN_AN_ARRAY));
            patch(ENTRY_COUNT, entries);
            patch(ARENA_SIZE, written + buffer.position() - SMALLEST_HEADER);
            if (file != null) {
                return Mapped.of(flush(), name);
            }
            byte[] small = new byte[buffer.position()];
            buffer.get(0, small);
            return new Mapped(small);
        } catch (IOException e) {
            throw Temporary.failure(name.toString(), e);
        }
    }

    /** Without {@link Mappings#add}, this discards the copy. */
    @Override
    public void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException ignored) {
            // What was written has been mapped, or is not wanted.
        }
    }
}
