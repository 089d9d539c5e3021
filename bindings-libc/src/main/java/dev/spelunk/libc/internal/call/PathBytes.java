package dev.spelunk.libc.internal.call;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Converts between a {@code Path} and its exact bytes. A path keeps its bytes whatever the locale, but its text does
 * not; a file URI is the one public way in and out that does.
 */
public final class PathBytes {
    private static final Path ROOT = Path.of("/");

    private PathBytes() {}

    public static byte[] of(Path path) {
        if (!path.getFileSystem().equals(ROOT.getFileSystem())) {
            throw new IllegalArgumentException(path + " is not on the default file system");
        }
        String text = path.toString();
        byte[] utf8 = text.getBytes(UTF_8);
        if (utf8.length == text.length()) {
            return utf8;
        }
        String escaped = ROOT.resolve(path).toUri().getRawPath();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        int at = path.isAbsolute() ? 0 : 1;
        while (at < escaped.length() - (escaped.endsWith("/") ? 1 : 0)) {
            boolean plain = escaped.charAt(at) != '%';
            bytes.write(plain ? escaped.charAt(at) : HexFormat.fromHexDigits(escaped, at + 1, at + 3));
            at += plain ? 1 : 3;
        }
        return bytes.toByteArray();
    }

    /** The path as a row's field. */
    public static Object field(Path path) {
        byte[] bytes = of(path);
        return Bytes.textOrBytes(bytes, 0, bytes.length);
    }

    public static Path toPath(byte[] bytes) {
        boolean ascii = true;
        for (byte b : bytes) {
            ascii &= b >= 0;
        }
        if (ascii) {
            return Path.of(new String(bytes, ISO_8859_1));
        }
        StringBuilder uri = new StringBuilder("file:///");
        for (byte b : bytes) {
            if (b != '/') {
                HexFormat.of().toHexDigits(uri.append('%'), b);
            } else if (uri.charAt(uri.length() - 1) != '/') {
                uri.append('/');
            }
        }
        Path absolute = Path.of(URI.create(uri.toString()));
        return bytes[0] == '/' ? absolute : absolute.subpath(0, absolute.getNameCount());
    }
}
