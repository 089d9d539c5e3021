package dev.spelunk.evdev;

import java.io.IOException;
import java.io.Reader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The YAML of {@code libinput record}, without what was pasted around it. */
final class LibinputText extends Reader {
    static final Pattern START = Pattern.compile("^(ndevices: \\d|devices:$)");

    private static final Pattern OWN = Pattern.compile("^(- (node:|evdev:|\\[ *\\d)|events:$)");
    private static final Pattern OUTERMOST = Pattern.compile("(ndevices|libinput|system|devices):.*|- node:.*");
    private static final Pattern NAME = Pattern.compile("( +name: )\"(.*)\"");

    private static final int LONGEST_VALUE = 1 << 20;

    private final Lines lines;
    private int margin = -1;
    private String pending = "";
    private int sent;
    private int sinceLastValue;
    private @Nullable RecordingException failure;

    LibinputText(Lines lines) {
        this.lines = lines;
    }

    /** The parser reads ahead, so a fault ends the text, and is thrown from here after the events before it. */
    void check() {
        if (failure != null) {
            throw failure;
        }
    }

    /** The parser has given something. Until it does, it keeps all that it reads, as it does for a quote that never closes. */
    void parsed() {
        sinceLastValue = 0;
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        if (sent == pending.length()) {
            try {
                pending = failure == null ? nextLine() : "";
                sinceLastValue += pending.length();
                if (sinceLastValue > LONGEST_VALUE) {
                    throw lines.broken("a value is longer than " + LONGEST_VALUE + " characters");
                }
            } catch (RecordingException fault) {
                failure = fault;
                pending = "";
            }
            sent = 0;
        }
        int count = Math.min(length, pending.length() - sent);
        pending.getChars(sent, sent + count, buffer, offset);
        sent += count;
        return pending.isEmpty() ? -1 : count;
    }

    private String nextLine() throws IOException {
        String line = lines.next();
        if (line == null) {
            return "";
        }
        String content = Lines.content(line);
        if (content.isEmpty() || content.startsWith("#")) {
            return "\n";
        }
        if (content.startsWith("- [") && !content.contains("]")) {
            throw lines.broken("the list of this event does not end");
        }
        int indent = line.indexOf(content);
        margin = margin < 0 ? indent : margin;
        if (indent <= margin && !OUTERMOST.matcher(content).matches()) {
            if (OWN.matcher(content).find()) {
                throw lines.broken("this line has lost its indentation");
            }
            lines.endAtForeignLine(OWN, "this is not a line of a libinput recording");
            return "";
        }
        String text = " ".repeat(Math.max(0, indent - margin)) + content.replaceAll("[\\h\\v\\p{Cc}]", " ");
        // libinput puts a name in quotes and escapes nothing in it.
        Matcher name = NAME.matcher(text);
        return (name.matches() ? name.group(1) + "'" + name.group(2).replace("'", "''") + "'" : text) + "\n";
    }

    @Override
    public void close() {}
}
