package dev.spelunk.sql.internal.text;

import dev.spelunk.fun.RowField;
import dev.spelunk.sql.internal.text.Words.Span;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the expressions of a statement give, as far as their words tell. SQLite itself knows no times. */
public final class Kinds {
    private static final int MAX_DEPTH = 40;
    private static final Set<String> ARITHMETIC = Set.of("+", "-", "*", "/", "%", "&", "|", "<<", ">>", "~");
    private static final Set<String> GIVE_NUMBERS =
            Set.of("unixepoch", "julianday", "count", "sum", "total", "avg", "abs", "round", "floor", "ceil", "length");
    private static final Set<String> GIVE_THEIR_ARGUMENT = Set.of(
            "min", "max", "coalesce", "ifnull", "nullif", "lag", "lead", "first_value", "last_value", "nth_value");

    enum Kind {
        /** Text such as {@code 2024-05-01 10:00:00}, in UTC. */
        TIME,
        LOCAL_TIME,
        /** Text such as {@code 2024-05-01}. */
        DAY,
        /** The seconds since 1970 or the Julian day, as the text that {@code strftime} gives. */
        EPOCH_TEXT,
        /** Any other text from {@code strftime}. */
        TIME_PART,
        NUMBER,
        /** A file's mode, whose decimal digits are meant as octal ones. */
        OCTAL_DIGITS,
        /** The same mode as its bits. */
        BITS,
        UNKNOWN
    }

    final Words words;
    private final Map<String, Kind> columns = new HashMap<>();
    private final Map<String, List<Span>> aliases = new HashMap<>();
    private final Map<String, Kind> ofAliases = new HashMap<>();
    private final Set<String> resolving = new HashSet<>();
    private final Set<Integer> boundToNumbers = new HashSet<>();
    private final Statement statement;

    public Kinds(Statement statement, Collection<RowField> fields, List<@Nullable Object> arguments) {
        this.statement = statement;
        this.words = new Words(statement);
        boolean hasMode = fields.containsAll(List.of(RowField.number("mode"), RowField.number("permissions")));
        fields.forEach(
                field -> columns.merge(field.name().toLowerCase(Locale.ROOT), of(field, hasMode), Kinds::common));
        int parameters = 0;
        for (int i = 0; i < words.size(); i++) {
            if (words.isAlias(i)) {
                Span value = words.before(words.is(i - 1, "as") ? i - 1 : i);
                if (Set.of("select", "distinct", "all", ",").contains(words.plain(value.start() - 1))) {
                    aliases.computeIfAbsent(words.name(i), _ -> new ArrayList<>())
                            .add(value);
                }
            } else if (words.plain(i).startsWith("?")) {
                int number = words.is(i, "?")
                        ? parameters + 1
                        : Integer.parseInt(words.plain(i).substring(1));
                parameters = Math.max(parameters, number);
                if (arguments.get(number - 1) instanceof Number) {
                    boundToNumbers.add(i);
                }
            }
        }
    }

    private static Kind of(RowField field, boolean hasMode) {
        if (field.isRepeated() || field.type() != RowField.Type.NUMBER) {
            return !field.isRepeated() && field.type() == RowField.Type.TIME ? Kind.TIME : Kind.UNKNOWN;
        }
        return switch (hasMode ? field.name() : "") {
            case "mode" -> Kind.OCTAL_DIGITS;
            case "permissions" -> Kind.BITS;
            default -> Kind.NUMBER;
        };
    }

    private static Kind common(Kind one, Kind other) {
        return one == other ? one : Kind.UNKNOWN;
    }

    /** Whether the result's column of this name, which is an alias or else the text of its expression, has times in UTC. */
    public boolean isTime(String column) {
        String name = column.toLowerCase(Locale.ROOT);
        if (aliases.containsKey(name)) {
            return ofAlias(name, 0) == Kind.TIME;
        }
        for (int i = 0; i < words.size(); i++) {
            int start = words.get(i).start();
            if (statement.text().startsWith(column, start)) {
                Span span = words.from(i);
                if (span.length() > 0 && words.get(span.end() - 1).end() == start + column.length()) {
                    return of(span) == Kind.TIME;
                }
            }
        }
        return false;
    }

    Kind of(Span span) {
        return of(span, 0);
    }

    /** Whether it is just the name of a table's column, whose type SQLite applies to what it is compared with. */
    boolean isColumn(Span span) {
        return isName(span) && columns.containsKey(words.name(span.end() - 1));
    }

    private boolean isName(Span span) {
        return (span.length() == 1 || (span.length() == 3 && words.is(span.start() + 1, ".")))
                && !words.isText(span.end() - 1);
    }

    private Kind of(Span span, int depth) {
        if (span.length() <= 0 || depth > MAX_DEPTH) {
            return Kind.UNKNOWN;
        }
        int first = span.start();
        if (words.is(first, "+")) {
            return of(new Span(first + 1, span.end()), depth + 1);
        }
        boolean joinsText = false;
        for (int i = first; i < span.end(); i = words.next(i)) {
            if (ARITHMETIC.contains(words.plain(i))) {
                return span.length() > 1 ? Kind.NUMBER : Kind.UNKNOWN;
            }
            joinsText |= words.is(i, "||") || words.plain(i).startsWith("->");
        }
        if (joinsText) {
            return Kind.UNKNOWN;
        } else if (isName(span)) {
            return ofAtom(span.end() - 1, depth);
        } else if (words.is(first, "(")) {
            return of(firstValue(first + (words.is(first + 1, "select") ? 2 : 1)), depth + 1);
        } else if (words.is(first, "case")) {
            return ofBranches(first, depth);
        }
        return words.is(first + 1, "(") ? ofCall(words.name(first), first + 1, depth) : Kind.UNKNOWN;
    }

    private Span firstValue(int start) {
        Span span = words.from(words.is(start, "distinct") ? start + 1 : start);
        return span.length() > 1 && words.isAlias(span.end() - 1) ? new Span(span.start(), span.end() - 1) : span;
    }

    private Kind ofBranches(int open, int depth) {
        Kind kind = null;
        for (int i = open + 1; i < words.partner(open); i = words.next(i)) {
            if ((words.is(i, "then") || words.is(i, "else")) && !words.is(i + 1, "null")) {
                Kind branch = of(words.from(i + 1), depth + 1);
                kind = kind == null ? branch : common(kind, branch);
            }
        }
        return kind == null ? Kind.UNKNOWN : kind;
    }

    private Kind ofAtom(int index, int depth) {
        String name = words.name(index);
        if (words.plain(index).matches("\\.?\\d.*") || boundToNumbers.contains(index)) {
            return Kind.NUMBER;
        } else if (words.is(index, "current_timestamp")) {
            return Kind.TIME;
        }
        Kind column = columns.get(name);
        if (!aliases.containsKey(name) || resolving.contains(name)) {
            return column == null ? Kind.UNKNOWN : column;
        }
        // Within its own definition, as in "max(time) as time", the name is the column's.
        boolean inDefinition = aliases.get(name).stream().anyMatch(span -> span.start() <= index && index < span.end());
        if (column != null && inDefinition) {
            return column;
        }
        return column == null ? ofAlias(name, depth) : common(column, ofAlias(name, depth));
    }

    private Kind ofAlias(String name, int depth) {
        Kind kind = ofAliases.get(name);
        if (kind == null) {
            resolving.add(name);
            kind = aliases.getOrDefault(name, List.of()).stream()
                    .map(span -> of(span, depth + 1))
                    .reduce(Kinds::common)
                    .orElse(Kind.UNKNOWN);
            resolving.remove(name);
            ofAliases.put(name, kind);
        }
        return kind;
    }

    private Kind ofCall(String function, int open, int depth) {
        List<Span> arguments = words.arguments(open);
        if (GIVE_NUMBERS.contains(function)) {
            return Kind.NUMBER;
        } else if (function.equals("datetime")) {
            return ofDatetime(arguments, depth);
        } else if (function.equals("date")) {
            return Kind.DAY;
        } else if (arguments.isEmpty()) {
            return Kind.UNKNOWN;
        } else if (function.equals("strftime")) {
            String format = words.get(arguments.getFirst().start()).text();
            return format.equals("%s") || format.equals("%J") ? Kind.EPOCH_TEXT : Kind.TIME_PART;
        } else if (function.equals("cast")) {
            return words.name(words.partner(open) - 1).matches(".*int.*|real|numeric|float|double")
                    ? Kind.NUMBER
                    : Kind.UNKNOWN;
        }
        return GIVE_THEIR_ARGUMENT.contains(function) ? of(arguments.getFirst(), depth + 1) : Kind.UNKNOWN;
    }

    private Kind ofDatetime(List<Span> arguments, int depth) {
        boolean local = !arguments.isEmpty() && of(arguments.getFirst(), depth + 1) == Kind.LOCAL_TIME;
        for (Span modifier : arguments) {
            String word = words.isText(modifier.start()) ? words.name(modifier.start()) : "";
            local = word.equals("localtime") || (local && !word.equals("utc"));
        }
        return local ? Kind.LOCAL_TIME : Kind.TIME;
    }
}
