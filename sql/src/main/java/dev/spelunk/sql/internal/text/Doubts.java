package dev.spelunk.sql.internal.text;

import dev.spelunk.fun.RowField;
import dev.spelunk.sql.internal.text.Statement.Word;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Comparisons of a column with constant text that SQLite takes, and that are hardly ever what was meant. */
public final class Doubts {
    private static final Set<String> BETWEEN =
            Set.of("<", ">", "=", "<=", ">=", "==", "!=", "<>", "(", ",", "in", "not", "is", "between", "like");

    private Doubts() {}

    /** A line for each. A name that stands for columns of several kinds is doubted only if all of them are. */
    public static List<String> of(Statement statement, Collection<RowField> columns) {
        Set<String> lines = new LinkedHashSet<>();
        List<Word> words = statement.words();
        for (int i = 0; i < words.size(); i++) {
            Word constant = words.get(i);
            if (constant.quote() != '\'') {
                continue;
            }
            int at = i - 1;
            while (at > 0 && (words.get(at).quote() == '\'' || BETWEEN.stream().anyMatch(words.get(at)::is))) {
                at--;
            }
            Word name = words.get(Math.max(at, 0));
            if (at < 0
                    || at == i - 1
                    || words.get(at + 1).is(",")
                    || words.get(at + 1).is("(")) {
                continue;
            }
            List<RowField> named = columns.stream()
                    .filter(column -> column.name().equalsIgnoreCase(name.text()))
                    .toList();
            if (!named.isEmpty() && named.stream().allMatch(column -> doubt(column, constant) != null)) {
                lines.add(doubt(named.getFirst(), constant) + statement.place(constant.start()));
            }
        }
        return List.copyOf(lines);
    }

    private static @Nullable String doubt(RowField column, Word constant) {
        String text = constant.text();
        if (constant.before().equals("like")) {
            return text.contains("*") && !text.contains("%") ? "like takes % for any text, not the *" : null;
        } else if (column.type() == RowField.Type.TIME) {
            boolean fits = text.matches("\\d{4}[-\\d]*( [\\d:.]*)?");
            return fits
                    ? null
                    : column.name()
                            + " compares as text such as '2024-05-01 12:00:00' in UTC: put datetime() around the time";
        } else if (column.isRepeated()) {
            return null;
        } else if (column.type() == RowField.Type.NUMBER && !text.matches("[-+]?[\\d.]+([eE][-+]?\\d+)?")) {
            return column.name() + " holds numbers, and each of those is less than the text";
        }
        return column.choices().isEmpty() || column.choices().contains(text)
                ? null
                : column.name() + " is one of " + String.join(", ", column.choices()) + ", and never the text";
    }
}
