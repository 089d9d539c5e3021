package dev.spelunk.systemd.internal.journal.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import org.jspecify.annotations.Nullable;

/** Text as UTF-8, whatever it was saved as. */
final class Recoded extends Blocks {
    private final Reader text;
    private final char[] chars = new char[8192];

    Recoded(Reader text) {
        this.text = text;
    }

    @Override
    protected @Nullable ByteBuffer next() throws IOException {
        try {
            int count = text.read(chars, 0, chars.length - 1);
            if (count > 0 && Character.isHighSurrogate(chars[count - 1])) {
                chars[count++] = (char) text.read();
            }
            return count < 0 ? null : ByteBuffer.wrap(new String(chars, 0, count).getBytes(UTF_8));
        } catch (CharacterCodingException e) {
            throw new IOException("it is not valid in the encoding that it starts in", e);
        }
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}
