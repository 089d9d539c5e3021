package dev.spelunk.evdev;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Lines of bounded length, ended in any of the three ways, with word of whether the last one was ended at all. */
final class Lines {
    static final int MAX_LENGTH = 64 * 1024;

    private final Reader reader;
    private final Path file;
    private final char[] buffer = new char[8192];
    private final StringBuilder line = new StringBuilder();
    private int position;
    private int limit;
    private boolean afterReturn;
    private long number;
    private boolean terminated = true;

    Lines(Reader reader, Path file) {
        this.reader = reader;
        this.file = file;
    }

    @Nullable
    String next() throws IOException {
        line.setLength(0);
        number++;
        while (true) {
            if (position == limit) {
                position = 0;
                limit = Math.max(0, reader.read(buffer));
                if (limit == 0) {
                    terminated = false;
                    return line.isEmpty() ? null : line.toString();
                }
            }
            position += afterReturn && buffer[position] == '\n' ? 1 : 0;
            afterReturn = false;
            int start = position;
            while (position < limit && buffer[position] != '\n' && buffer[position] != '\r') {
                position++;
            }
            if (line.append(buffer, start, position - start).length() > MAX_LENGTH) {
                throw malformed("the line is longer than the limit of " + MAX_LENGTH + " characters");
            }
            if (position < limit) {
                afterReturn = buffer[position++] == '\r';
                return line.toString();
            }
        }
    }

    boolean isTerminated() {
        return terminated;
    }

    RecordingException malformed(String problem) {
        return new RecordingException(file + ":" + number + ": " + problem, false);
    }

    RecordingException cutOff() {
        return new RecordingException(
                file + ":" + number + ": the recording is cut off in the middle of this line", true);
    }
}
