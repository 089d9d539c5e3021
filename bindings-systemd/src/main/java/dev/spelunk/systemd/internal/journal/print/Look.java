package dev.spelunk.systemd.internal.journal.print;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.Bytes;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How entries are to look.
 *
 * @param width the columns that a message is shortened to; 0 for any
 * @param fields the only fields to print; none for all
 */
public record Look(
        Set<Flag> flags,
        int width,
        List<String> fields,
        @Nullable Pattern highlight) {
    public enum Flag {
        ALL,
        UTC,
        NO_HOSTNAME,
        FIRST_LINE,
        CATALOG,
        ESCAPED,
        COLORED,
        LINKED
    }

    public boolean has(Flag flag) {
        return flags.contains(flag);
    }

    ZoneId zone() {
        return has(Flag.UTC) ? ZoneOffset.UTC : ZoneId.systemDefault();
    }

    /** The escape sequence, or nothing without colour. */
    String paint(String sequence) {
        return has(Flag.COLORED) ? sequence : "";
    }

    /** The entry's fields that were asked for. */
    Field[] chosen(RawEntry entry) {
        return fields.isEmpty()
                ? entry.fields()
                : Arrays.stream(entry.fields())
                        .filter(field -> fields.contains(field.name()))
                        .toArray(Field[]::new);
    }

    /** Text with what a terminal would obey spelled out, if that was asked for. */
    String safe(String bytes) {
        return has(Flag.ESCAPED) && !has(Flag.ALL) ? Printable.escaped(bytes) : bytes;
    }

    /** Where the first match starts and ends in some bytes; 0 and 0 if there is none to show. */
    int[] match(String bytes) {
        if (highlight != null && has(Flag.COLORED)) {
            Object value = Bytes.textOrBytes(bytes.getBytes(ISO_8859_1), 0, bytes.length());
            String text = value instanceof String decoded ? decoded : bytes;
            Matcher found = highlight.matcher(text);
            if (found.find()) {
                return new int[] {offset(text, found.start(), bytes), offset(text, found.end(), bytes)};
            }
        }
        return new int[2];
    }

    private static int offset(String text, int at, String bytes) {
        return text.length() == bytes.length() ? at : text.substring(0, at).getBytes(UTF_8).length;
    }
}
