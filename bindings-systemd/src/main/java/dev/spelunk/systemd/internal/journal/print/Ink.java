package dev.spelunk.systemd.internal.journal.print;

import dev.spelunk.systemd.internal.journal.entry.Field;
import org.jspecify.annotations.Nullable;

/** journalctl's colours: the escape sequences before a message, after it, and before a match in it. */
record Ink(String on, String off, String match) {
    static final String NORMAL = "\033[0m";
    static final String BOLD = "\033[0;1;39m";
    static final String UNDERLINED = "\033[0;4m";
    static final String GREY = "\033[0;38:5:245m";
    static final String GREEN = "\033[0;32m";
    static final String BLUE = "\033[0;34m";
    static final String BOLD_BLUE = "\033[0;1;34m";
    static final String BOLD_RED = "\033[0;1;31m";
    static final String BOLD_YELLOW = "\033[0;1;38:5:185m";
    static final Ink NONE = new Ink("", "", "");

    static Ink of(@Nullable Field priority, int[] match) {
        return switch (priority == null ? "" : Printable.bytes(priority)) {
            case "0", "1", "2", "3" -> new Ink(BOLD_RED, NORMAL, BOLD);
            case "4" -> new Ink(BOLD_YELLOW, NORMAL, BOLD);
            case "5" -> new Ink(BOLD, NORMAL, BOLD_RED);
            case "7" -> new Ink(GREY, NORMAL, BOLD_RED);
            default -> match[0] < match[1] ? new Ink(NORMAL, NORMAL, BOLD_RED) : NONE;
        };
    }
}
