package dev.spelunk.sql.internal.text;

import dev.spelunk.sql.internal.text.Words.Span;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The columns that a statement may test with {@code IN}, or with an {@code OR} that SQLite turns into one. An old SQLite
 * offers such a test to a table as an equality, and goes wrong if the table takes it. Naming too many columns only costs time.
 */
public final class InOperands {
    private final Set<String> names = new HashSet<>();
    private final boolean anyColumn;

    public InOperands(Statement statement) {
        Words words = new Words(statement);
        Set<String> aliases = new HashSet<>();
        for (int i = 0; i < words.size(); i++) {
            if (words.is(i, "in") && !words.is(i - 1, "not")) {
                add(words, words.before(i));
            } else if (words.is(i, "or")) {
                Span left = words.from(i + 1);
                add(
                        words,
                        new Span(
                                left.start(),
                                words.from(Math.min(left.end() + 1, words.size()))
                                        .end()));
            } else if (words.isAlias(i)) {
                aliases.add(words.name(i));
            }
        }
        // These give a column another name by its position.
        boolean renames = Stream.of("with", "union", "intersect", "except").anyMatch(statement::has);
        anyColumn = !names.isEmpty() && (renames || names.stream().anyMatch(aliases::contains));
    }

    private void add(Words words, Span span) {
        for (int i = span.start(); i < span.end(); i++) {
            if (!words.is(i + 1, ".")) {
                names.add(words.name(i));
            }
        }
    }

    public boolean mayInclude(String column) {
        return anyColumn || names.contains(column.toLowerCase(Locale.ROOT));
    }
}
