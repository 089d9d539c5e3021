package dev.spelunk.cli.listing;

import dev.spelunk.cli.UsageException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.TextInput;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;

/** Reads an expression or a statement from a file, however an editor saved it. */
public final class TextFile {
    /** Well past the longest statement, so that the parser's own message is the one shown. */
    private static final int MOST = 4 << 20;

    private TextFile() {}

    public static String read(Path file) {
        return read(Fd.open(file), file.toString());
    }

    /** Closes the descriptor. */
    public static String read(Fd opened, String file) {
        try (Fd fd = opened;
                Reader reader = new BufferedReader(TextInput.decode(fd.asInputStream()))) {
            StringBuilder text = new StringBuilder();
            for (int c = reader.read(); c >= 0 && text.length() < MOST; c = reader.read()) {
                text.append((char) c);
            }
            return text.toString().replace("\r\n", "\n").replace('\r', '\n');
        } catch (CharacterCodingException e) {
            throw new UsageException(file + ": it is neither UTF-8 nor UTF-16; save it as UTF-8");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
