package dev.spelunk.systemd.internal.journal.print;

/** Prints a value of any number of lines, each under the first. */
final class Lines {
    /** A shortened message ends with this line, or with the one that reaches {@link #LONG} bytes. */
    private static final int MOST_LINES = 3;

    static final int LONG = 300;

    private Lines() {}

    /** With a {@code width} above 0, the lines are shortened to end within that many columns. */
    static void print(Output out, String bytes, int indent, int width, Ink ink, int[] match) {
        if (bytes.isEmpty()) {
            out.put('\n');
        }
        for (int start = 0, number = 1, end; start < bytes.length(); start = end + 1, number++) {
            end = bytes.indexOf('\n', start);
            end = end < 0 ? bytes.length() : end;
            String line = bytes.substring(start, end);
            String margin = " ".repeat(number == 1 ? 0 : indent);
            boolean last = width > 0 && (number == MOST_LINES || end + 1 >= LONG);
            int room = width - indent;
            if (width == 0 || (line.length() + 1 < room && !last)) {
                out.put(margin + ink.on() + marked(line, match[0] - start, match[1] - start, ink) + ink.off());
            } else if (room < 3) {
                out.put("...");
            } else {
                String shown = line.length() + 3 < room ? line + "..." : Ellipsis.shorten(line, room, last ? 100 : 90);
                out.put(margin + ink.on() + shown + ink.off());
            }
            out.put('\n');
            if (last) {
                return;
            }
        }
    }

    private static String marked(String whole, int from, int to, Ink ink) {
        String line = whole.indexOf(0) < 0 ? whole : whole.substring(0, whole.indexOf(0));
        if (from < 0 || from >= line.length()) {
            return line;
        }
        return line.substring(0, from)
                + ink.match()
                + (to < line.length()
                        ? line.substring(from, to) + ink.on() + line.substring(to)
                        : line.substring(from));
    }
}
