package dev.spelunk.systemd.internal.journal.print;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Locale;

/** Signs that journalctl prints in ASCII where the locale asks for that. */
final class Glyphs {
    static final boolean UNICODE = isUnicode();

    private Glyphs() {}

    static String of(String unicode, String ascii) {
        return UNICODE ? Printable.bytes(unicode) : ascii;
    }

    private static boolean isUnicode() {
        for (String name : List.of("LC_ALL", "LC_CTYPE", "LANG")) {
            String locale = requireNonNullElse(System.getenv(name), "").toLowerCase(Locale.ROOT);
            if (!locale.isEmpty()) {
                return locale.contains(".") ? locale.contains(".utf") : !locale.equals("c") && !locale.equals("posix");
            }
        }
        return true;
    }
}
