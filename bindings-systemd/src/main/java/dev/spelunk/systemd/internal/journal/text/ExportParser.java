package dev.spelunk.systemd.internal.journal.text;

import dev.spelunk.libc.ErrnoException;
import dev.spelunk.libc.raw.LibC;
import dev.spelunk.systemd.internal.journal.entry.Entries;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import dev.spelunk.systemd.internal.journal.input.Content;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the journal export format. It asks its stream for no byte beyond the end of the entry that it is at. */
final class ExportParser implements Entries {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH_BYTE = 0x0101_0101_0101_0101L;

    // What other programs use as a key. Any other line is a sign of damage.
    private static final Pattern KEY = Pattern.compile("[\\w.@-]+");

    private final String name;
    private final EntryBuilder builder;
    private InputStream in;
    private byte[] buffer = new byte[1 << 16];
    private int at;
    private int size;
    // How many bytes came before the buffer, and before the entry.
    private long passed;
    private long entryStart;
    private boolean fresh = true;

    ExportParser(InputStream in, String name, EntryBuilder builder) {
        this.in = in;
        this.name = name;
        this.builder = builder;
    }

    @Override
    public @Nullable RawEntry next() {
        try {
            return read();
        } catch (IOException e) {
            throw new ErrnoException(
                    "read",
                    name,
                    LibC.EBADMSG(),
                    Content.describe(e) + ", in entry " + builder.number() + " at byte " + (passed + at));
        }
    }

    private @Nullable RawEntry read() throws IOException {
        entryStart = passed + at;
        for (int end = lineEnd(); end >= 0; end = lineEnd()) {
            if (fresh && end > at && buffer[end - 1] == '\r') {
                in = new LineFeeds(Arrays.copyOfRange(buffer, at, size), in);
                size = at;
            } else if (end > at && buffer[at] == '-' && !builder.isStarted()) {
                // journalctl's remarks, such as "-- cursor: ...", stand between entries.
                at = end + 1;
            } else if (end > at) {
                field(end);
            } else {
                at++;
                if (builder.isStarted()) {
                    return builder.finish();
                }
                continue;
            }
            fresh = false;
        }
        // journalctl, which gives cursors, ends each entry with an empty line. Other writers may leave out the last.
        if (at < size) {
            at = size;
            throw new EOFException();
        } else if (builder.hasCursor()) {
            throw new IOException("the empty line that ends an entry is missing, so it seems cut off");
        }
        return builder.isStarted() ? builder.finish() : null;
    }

    private void field(int end) throws IOException {
        byte[] line = Arrays.copyOfRange(buffer, at, end);
        Field text = Field.of(line, false);
        if (text != null) {
            builder.add(text);
            at = end + 1;
            return;
        }
        String key = EntryBuilder.keyOf(line);
        if (!KEY.matcher(key).matches()) {
            throw new IOException("'" + key + "' is not the name of a journal field");
        } else if (key.length() < line.length && line[key.length()] == '=') {
            builder.skip(key);
            at = end + 1;
            return;
        }
        // A name alone is followed by the value's length, the value, and a line feed.
        int start = end - at + 1;
        require(start + Long.BYTES);
        long length = (long) WORDS.get(buffer, at + start);
        if (length < 0 || length > EntryBuilder.LARGEST) {
            throw new IOException(
                    "a field lacks its '=', or " + EntryBuilder.tooLarge().getMessage());
        }
        require(start + Long.BYTES + (int) length + 1);
        if (buffer[at + start + Long.BYTES + (int) length] != '\n') {
            throw new IOException(
                    "a binary field is not as long as it says, as after a change of line ends or encoding");
        }
        byte[] pair = Arrays.copyOfRange(buffer, at, at + start + (int) length);
        pair[start - 1] = '=';
        System.arraycopy(buffer, at + start + Long.BYTES, pair, start, (int) length);
        builder.add(pair);
        at += start + Long.BYTES + (int) length + 1;
    }

    /** Where the line ends; -1 if the input does first. */
    private int lineEnd() throws IOException {
        for (int seen = 0; ; ) {
            int end = at + seen;
            for (; end + Long.BYTES <= size; end += Long.BYTES) {
                long word = (long) WORDS.get(buffer, end) ^ '\n' * EACH_BYTE;
                long found = word - EACH_BYTE & ~word & EACH_BYTE << 7;
                if (found != 0) {
                    return end + Long.numberOfTrailingZeros(found) / 8;
                }
            }
            for (; end < size; end++) {
                if (buffer[end] == '\n') {
                    return end;
                }
            }
            seen = size - at;
            if (!fill()) {
                return -1;
            }
        }
    }

    private void require(int count) throws IOException {
        while (size - at < count) {
            if (!fill()) {
                at = size;
                throw new EOFException();
            }
        }
    }

    private boolean fill() throws IOException {
        if (passed + size - entryStart > EntryBuilder.LARGEST) {
            throw EntryBuilder.tooLarge();
        }
        if (size == buffer.length) {
            byte[] room = size - at > buffer.length / 2 ? new byte[buffer.length * 2] : buffer;
            System.arraycopy(buffer, at, room, 0, size - at);
            buffer = room;
            passed += at;
            size -= at;
            at = 0;
        }
        int count = in.read(buffer, size, buffer.length - size);
        size += Math.max(0, count);
        return count >= 0;
    }
}
