package dev.spelunk.systemd.unit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.libc.internal.call.CStrings;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.Set;

/** The spelling of unit names. It is pure Java, for any thread, and needs no systemd. */
public final class UnitNames {
    private static final Set<String> TYPES = Set.of(
            "service", "socket", "target", "device", "mount", "automount", "swap", "timer", "path", "slice", "scope");

    private UnitNames() {}

    /**
     * The name with {@code .service} added, unless it ends in the name of a unit type. An absolute path stands for its
     * mount unit, or under {@code /dev} and {@code /sys} for its device.
     */
    public static String complete(String name) {
        if (name.startsWith("/")) {
            String inner = name.replaceAll("/+", "/").replaceAll("^/|/$", "");
            boolean device = inner.startsWith("dev/") || inner.startsWith("sys/");
            return (inner.isEmpty() ? "-" : escape(inner)) + (device ? ".device" : ".mount");
        }
        int dot = name.lastIndexOf('.');
        return dot >= 0 && TYPES.contains(name.substring(dot + 1)) ? name : name + ".service";
    }

    /** Any text as a part of a name, such as the instance of a template, as {@code systemd-escape} spells it. */
    public static String escape(String text) {
        StringBuilder name = new StringBuilder();
        for (byte b : CStrings.encode(text)) {
            boolean plain =
                    (b > 0 && Character.isLetterOrDigit(b)) || b == ':' || b == '_' || (b == '.' && !name.isEmpty());
            if (plain || b == '/') {
                name.append(plain ? (char) b : '-');
            } else {
                HexFormat.of().toHexDigits(name.append("\\x"), b);
            }
        }
        return name.toString();
    }

    /**
     * The text that {@link #escape} spelled so.
     *
     * @throws IllegalArgumentException if a backslash does not start an escape
     */
    public static String unescape(String name) {
        return decode(name.replace('-', '/'), '\\', "\\x");
    }

    /** The name of the unit at a D-Bus object path. */
    static String ofObjectPath(String path) {
        return decode(path.substring(path.lastIndexOf('/') + 1), '_', "_");
    }

    private static String decode(String text, char mark, String prefix) {
        String bytes = new String(text.getBytes(UTF_8), ISO_8859_1);
        ByteArrayOutputStream decoded = new ByteArrayOutputStream();
        int at = 0;
        while (at < bytes.length()) {
            int digits = at + prefix.length();
            if (bytes.charAt(at) != mark) {
                decoded.write(bytes.charAt(at++));
            } else if (bytes.startsWith(prefix, at) && digits + 2 <= bytes.length()) {
                at = digits + 2;
                decoded.write(HexFormat.fromHexDigits(bytes, digits, at));
            } else {
                throw new IllegalArgumentException("'" + text + "' has a broken escape");
            }
        }
        return decoded.toString(UTF_8);
    }
}
