package dev.spelunk.evdev;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.regex.Pattern;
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
    private boolean again;
    private long unterminated;

    Lines(Reader reader, Path file) {
        this.reader = reader;
        this.file = file;
    }

    @Nullable
    String next() throws IOException {
        if (again) {
            again = false;
            return line.toString();
        }
        line.setLength(0);
        number++;
        while (true) {
            if (position == limit) {
                position = 0;
                limit = Math.max(0, reader.read(buffer));
                if (limit == 0) {
                    terminated = false;
                    unterminated = line.isEmpty() ? unterminated : number;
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

    /** Has the last line come once more. */
    Lines putBack() {
        again = true;
        return this;
    }

    long number() {
        return number;
    }

    /** A line without the space around it, and without the echo of the Ctrl-C that ended the recording. */
    static String content(String line) {
        int start = 0;
        int end = line.length();
        while (start < end && (isSpace(line.charAt(start)) || line.startsWith("^C", start))) {
            start += line.charAt(start) == '^' ? 2 : 1;
        }
        while (end > start && (isSpace(line.charAt(end - 1)) || line.startsWith("^C", end - 2))) {
            end -= line.charAt(end - 1) == 'C' ? 2 : 1;
        }
        return line.substring(start, end);
    }

    static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c);
    }

    /** Takes the last line for the start of what was pasted after the recording, unless more of that follows. */
    void endAtForeignLine(Pattern own, String problem) throws IOException {
        RecordingException inside = malformed(problem + ": " + shown(content(line.toString())));
        for (String later = next(); later != null; later = next()) {
            if (own.matcher(content(later)).find()) {
                throw inside;
            }
        }
    }

    /** The fault of a line of the recording: a cut, if the text ends in it. */
    RecordingException broken(String problem) {
        return terminated ? malformed(problem) : cutOff();
    }

    /** The same for a line that a parser has read past. */
    RecordingException brokenAt(long at, String problem) {
        boolean cut = at == unterminated;
        number = at;
        return cut ? cutOff() : malformed(problem);
    }

    static int decimal(String word) {
        try {
            return Integer.parseInt(word);
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("expected a whole number of 32 bits, not " + shown(word), e);
        }
    }

    static String shown(String text) {
        return "'" + (text.length() > 40 ? text.substring(0, 40) + "..." : text) + "'";
    }

    boolean isTerminated() {
        return terminated;
    }

    RecordingException malformed(String problem) {
        return new RecordingException(file + ":" + number + ": " + problem, false);
    }

    RecordingException nothingFound() {
        String problem = number == 1 ? "the file is empty" : "there is no recording of evemu, evtest or libinput in it";
        return new RecordingException(file + ": " + problem, false);
    }

    RecordingException cutOff() {
        return new RecordingException(
                file + ":" + number + ": the recording is cut off in the middle of this line", true);
    }
}
