package dev.spelunk.cli;

import static java.util.Objects.requireNonNullElse;

import java.util.HexFormat;

/** Colour, which is used only on a terminal and only without NO_COLOR, and text made safe for one. */
public record Style(boolean colored) {
    public static final Style PLAIN = new Style(false);

    public static Style ofStandardOutput() {
        return new Style(requireNonNullElse(System.getenv("NO_COLOR"), "").isEmpty()
                && !"dumb".equals(System.getenv("TERM"))
                && Screen.isTerminal());
    }

    public String bold(String text) {
        return paint("1", text);
    }

    public String dim(String text) {
        return paint("2", text);
    }

    public String accent(String text) {
        return paint("36", text);
    }

    private String paint(String code, String text) {
        return colored ? "\033[" + code + "m" + text + "\033[0m" : text;
    }

    /** Spells out the characters that a terminal would obey, those that reorder text included. */
    public static String visible(String text) {
        StringBuilder shown = null;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069)) {
                shown = shown == null ? new StringBuilder(text.substring(0, i)) : shown;
                shown.append(
                        switch (c) {
                            case '\n' -> "\\n";
                            case '\r' -> "\\r";
                            case '\t' -> "\\t";
                            default ->
                                c < 0x80
                                        ? "\\x" + HexFormat.of().toHexDigits((byte) c)
                                        : "\\u" + HexFormat.of().toHexDigits(c);
                        });
            } else if (shown != null) {
                shown.append(c);
            }
        }
        return shown == null ? text : shown.toString();
    }

    /** A size as people read it: {@code 1.5 GiB}. */
    public static String size(long bytes) {
        int power = (Long.SIZE - 1 - Long.numberOfLeadingZeros(Math.max(bytes, 1))) / 10;
        long tenths = Math.round(Math.scalb(bytes * 10.0, -10 * power));
        return power == 0 ? bytes + " B" : tenths / 10 + "." + tenths % 10 + " " + "KMGTPE".charAt(power - 1) + "iB";
    }
}
