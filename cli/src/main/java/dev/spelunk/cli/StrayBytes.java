package dev.spelunk.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;
import java.util.function.IntFunction;

/** Decodes bytes that are only mostly UTF-8. */
public final class StrayBytes {
    private StrayBytes() {}

    /** The text, with {@code \xff} for each byte that is not part of a character. */
    public static String show(Bytes bytes) {
        return decode(bytes.toArray(), stray -> "\\x" + HexFormat.of().toHexDigits((byte) stray));
    }

    static String decode(byte[] bytes, IntFunction<String> stray) {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer valid = CharBuffer.allocate(bytes.length);
        StringBuilder text = new StringBuilder();
        while (in.hasRemaining()) {
            boolean stuck = decoder.reset().decode(in, valid.clear(), true).isError();
            text.append(valid.flip()).append(stuck ? stray.apply(Byte.toUnsignedInt(in.get())) : "");
        }
        return text.toString();
    }
}
