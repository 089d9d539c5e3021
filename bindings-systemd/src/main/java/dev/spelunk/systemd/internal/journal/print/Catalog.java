package dev.spelunk.systemd.internal.journal.print;

import dev.spelunk.systemd.Id128;
import dev.spelunk.systemd.Journal;
import dev.spelunk.systemd.internal.Installed;
import dev.spelunk.systemd.internal.journal.entry.Field;
import dev.spelunk.systemd.internal.journal.entry.RawEntry;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The catalog's explanations of entries. Without a libsystemd there are none. */
public final class Catalog {
    private static final int LONGEST_PAIR = 256;
    private static final int REMEMBERED = 1024;

    private final Map<Id128, Optional<String>> texts = new HashMap<>();

    /** The id under which an entry may be explained. */
    public static Optional<Id128> idOf(RawEntry entry) {
        return Optional.ofNullable(entry.first("MESSAGE_ID"))
                .map(Printable::bytes)
                .filter(text -> text.matches("\\p{XDigit}{32}"))
                .map(Id128::parse);
    }

    /** The text with the entry's fields in its blanks. */
    public static String fill(String text, RawEntry entry) {
        return Pattern.compile("@([A-Z_]+)@").matcher(text).replaceAll(blank -> {
            Field field = entry.first(blank.group(1));
            return Matcher.quoteReplacement(
                    field == null || field.pair().length > LONGEST_PAIR
                            ? blank.group(1)
                            : field.value().toString());
        });
    }

    Optional<String> explain(RawEntry entry) {
        if (texts.size() > REMEMBERED) {
            texts.clear();
        }
        return idOf(entry)
                .filter(_ -> Installed.isPresent())
                .flatMap(id -> texts.computeIfAbsent(id, Journal::catalog))
                .map(text -> Printable.bytes(fill(text, entry)));
    }

    /** Prints the explanation, if there is one and it was asked for. */
    void print(RawEntry entry, Look look, Output out) {
        String text = look.has(Look.Flag.CATALOG) ? explain(entry).orElse(null) : null;
        if (text != null) {
            String normal = look.paint(Ink.NORMAL);
            String shade = look.paint(Ink.GREY) + Glyphs.of("░░", "--");
            String green = look.paint(Ink.GREEN);
            String lines = look.safe(text.trim()).replace("\n", normal + "\n" + shade + normal + " " + green);
            out.put(shade + " " + normal + green + lines + normal + "\n");
        }
    }
}
