package dev.spelunk.cli.listing;

import dev.spelunk.cli.UsageException;
import dev.spelunk.libc.Fd;
import dev.spelunk.libc.fs.TextInput;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;

/** Reads an expression from a file, however an editor saved it. */
final class WhereFile {
    /** Well past the longest expression, so that the parser's own message is the one shown. */
    private static final int MOST = 128 * 1024;

    private WhereFile() {}

    static String read(Path file) {
        try (Fd fd = Fd.open(file);
                Reader reader = TextInput.decode(fd.asInputStream())) {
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
