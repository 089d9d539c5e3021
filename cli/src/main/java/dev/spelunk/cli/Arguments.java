package dev.spelunk.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * The command line's exact bytes. The JVM decodes arguments by the locale and loses what does not fit, so such
 * arguments are read again from the kernel, as UTF-8, with each stray byte kept as half a surrogate pair.
 */
final class Arguments {
    private static final int STRAY = 0xdc00;

    private Arguments() {}

    static String[] exact(String[] decoded) {
        String all = String.join("", decoded);
        if (all.getBytes(UTF_8).length == all.length()) {
            return decoded;
        }
        try {
            String[] words =
                    Files.readString(Path.of("/proc/self/cmdline"), ISO_8859_1).split("\0", -1);
            return Arrays.stream(words, words.length - 1 - decoded.length, words.length - 1)
                    .map(word ->
                            StrayBytes.decode(word.getBytes(ISO_8859_1), stray -> Character.toString(STRAY + stray)))
                    .toArray(String[]::new);
        } catch (IOException noProc) {
            return decoded;
        }
    }

    static Bytes bytes(String word) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        word.codePoints()
                .forEach(c -> bytes.writeBytes(
                        c >= STRAY && c <= STRAY + 0xff
                                ? new byte[] {(byte) c}
                                : Character.toString(c).getBytes(UTF_8)));
        return Bytes.of(bytes.toByteArray());
    }
}
