package dev.spelunk.libc.serial;

import static dev.spelunk.libc.raw.LibC.*;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What has been read from a port and not yet delivered, as bytes or as lines. */
final class Received {
    static final int LONGEST_LINE = 64 * 1024;
    static final int LONGEST_READ = 4096;

    private byte[] bytes = new byte[LONGEST_READ];
    private int start;
    private int end;
    private int searched;
    private boolean afterReturn;

    void add(MemorySegment more) {
        int count = (int) more.byteSize();
        if (end + count > bytes.length) {
            bytes = Arrays.copyOfRange(bytes, start, end + LONGEST_READ);
            end -= start;
            start = 0;
        }
        MemorySegment.copy(more, C_CHAR, 0, bytes, end, count);
        end += count;
    }

    void clear() {
        start = 0;
        end = 0;
        searched = 0;
    }

    @Nullable
    Bytes takeBytes() {
        finishLineEnd();
        Bytes all = start == end ? null : Bytes.of(Arrays.copyOfRange(bytes, start, end));
        clear();
        return all;
    }

    @Nullable
    String takeLine() {
        finishLineEnd();
        for (; start + searched < end; searched++) {
            byte next = bytes[start + searched];
            if (next == '\n' || next == '\r') {
                afterReturn = next == '\r';
                return take(1);
            }
            boolean insideCharacter = (next & 0xc0) == 0x80 && searched < LONGEST_LINE + 3;
            if (searched >= LONGEST_LINE && !insideCharacter) {
                return take(0);
            }
        }
        return null;
    }

    private String take(int terminator) {
        String line = new String(bytes, start, searched, UTF_8);
        start += searched + terminator;
        searched = 0;
        return line;
    }

    // A line is delivered at its CR, so the LF that may belong to it is passed over when it comes.
    private void finishLineEnd() {
        if (afterReturn && start < end) {
            start += bytes[start] == '\n' ? 1 : 0;
            afterReturn = false;
        }
    }
}
