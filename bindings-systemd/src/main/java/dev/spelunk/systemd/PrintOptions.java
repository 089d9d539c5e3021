package dev.spelunk.systemd;

import static java.util.Objects.requireNonNull;

import dev.spelunk.systemd.internal.journal.print.Look;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** How a {@link JournalPrinter} prints. Immutable: each method returns a changed copy. A format ignores what it has no use for. */
public final class PrintOptions {
    private static final PrintOptions DEFAULTS = new PrintOptions(new Look(Set.of(), 0, List.of(), null));

    final Look look;

    private PrintOptions(Look look) {
        this.look = look;
    }

    /** As journalctl prints into a pipe. */
    public static PrintOptions defaults() {
        return DEFAULTS;
    }

    /** Prints values as they are, however long or unprintable, as {@code --all} does. It overrules {@link #escaped()}. */
    public PrintOptions all() {
        return with(Look.Flag.ALL);
    }

    /** Gives dates in UTC, and not in the local zone. */
    public PrintOptions utc() {
        return with(Look.Flag.UTC);
    }

    /** Leaves the host's name out of a short line. */
    public PrintOptions noHostname() {
        return with(Look.Flag.NO_HOSTNAME);
    }

    /** Ends a short line's message at its first line break. */
    public PrintOptions firstLine() {
        return with(Look.Flag.FIRST_LINE);
    }

    /** Adds the catalog's explanations to the short and verbose formats, as {@code -x} does. */
    public PrintOptions catalog() {
        return with(Look.Flag.CATALOG);
    }

    /** Spells out, as {@code \x1b}, the control characters that would be printed as they are, as by {@code CAT} and {@code EXPORT}. */
    public PrintOptions escaped() {
        return with(Look.Flag.ESCAPED);
    }

    /** Uses journalctl's colours. */
    public PrintOptions colored() {
        return with(Look.Flag.COLORED);
    }

    /** Adds a terminal's links to the documentation and the configuration files that entries name. */
    public PrintOptions linked() {
        return with(Look.Flag.LINKED);
    }

    /** In colour, marks the first match in each message. */
    public PrintOptions highlight(Pattern pattern) {
        return new PrintOptions(new Look(look.flags(), look.width(), look.fields(), requireNonNull(pattern)));
    }

    /** Shortens messages to three lines of so many columns, as {@code --no-full} does. */
    public PrintOptions width(int columns) {
        if (columns < 1 || columns > 0xFFFF) {
            throw new IllegalArgumentException("a width is from 1 to 65535 columns, not " + columns);
        }
        return new PrintOptions(new Look(look.flags(), columns, look.fields(), look.highlight()));
    }

    /** Prints only these stored fields, as {@code --output-fields} does. The short formats stay as they are. */
    public PrintOptions fields(String... names) {
        List<String> distinct = List.copyOf(new LinkedHashSet<>(List.of(names)));
        return new PrintOptions(new Look(look.flags(), look.width(), distinct, look.highlight()));
    }

    private PrintOptions with(Look.Flag flag) {
        Set<Look.Flag> flags = EnumSet.of(flag);
        flags.addAll(look.flags());
        return new PrintOptions(new Look(flags, look.width(), look.fields(), look.highlight()));
    }
}
