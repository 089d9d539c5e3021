package dev.spelunk.sql.internal.text;

import dev.spelunk.sql.internal.text.Kinds.Kind;
import dev.spelunk.sql.internal.text.Words.Span;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Expressions that take a time for a number, or octal digits for bits. SQLite answers them, but not as they were meant. */
public final class Mismatches {
    private static final Set<String> ARITHMETIC = Set.of("+", "-", "*", "/", "%");
    private static final Set<String> BITWISE = Set.of("&", "|", "<<", ">>", "~");
    private static final Set<String> TAKE_NUMBERS = Set.of("sum", "total", "avg", "abs", "round");

    private static final String TIME_AND_NUMBER =
            "a time is text, and is compared with a number: put datetime() around the"
                    + " number, as in datetime(SECONDS, 'unixepoch'), or write datetime('now', '-1 hour')";
    private static final String TEXT_AND_NUMBER =
            "strftime gives text, which is greater than every number: write cast(strftime(...) as integer)";
    private static final String TWO_ZONES =
            "a time in UTC is compared with a local one: leave out 'localtime', or put 'utc' after it";
    private static final String TIME_AS_NUMBER = "a time is text, and as a number it is only its year: write"
            + " strftime('%s', TIME) for its seconds, or datetime(TIME, '+1 hour') to move it";
    private static final String DIGITS_AS_BITS =
            "mode has the octal digits as a decimal number: take the bits from permissions, as in permissions & 2";
    private static final String BITS_AND_DIGITS = "SQL has no octal numbers, and permissions has the bits: write"
            + " mode = 644, or permissions & 0x800 for 04000";

    private final Statement statement;
    private final Kinds kinds;
    private final Words words;
    private final Map<String, String> lines = new LinkedHashMap<>();

    private Mismatches(Statement statement, Kinds kinds) {
        this.statement = statement;
        this.kinds = kinds;
        this.words = kinds.words;
    }

    /** A line for each kind of mistake, with its first place. */
    public static List<String> of(Statement statement, Kinds kinds) {
        Mismatches found = new Mismatches(statement, kinds);
        for (int i = 0; i < found.words.size(); i++) {
            found.check(i);
        }
        return List.copyOf(found.lines.values());
    }

    private void check(int at) {
        String word = words.plain(at);
        if (Words.COMPARISONS.contains(word)) {
            Span left = words.before(words.is(at - 1, "not") ? at - 1 : at);
            Span right = words.from(words.is(at + 1, "not") ? at + 2 : at + 1);
            compare(left, right, at);
            if (word.equals("between")) {
                compare(left, words.from(right.end() + 1), at);
            }
        } else if (ARITHMETIC.contains(word) || BITWISE.contains(word)) {
            Span left = termBefore(at);
            Span right = termAfter(at);
            // A plus sign in front of a value changes nothing.
            if (left.length() > 0 || !word.equals("+")) {
                calculate(left, right, at);
                calculate(right, left, at);
            }
        } else if (words.is(at + 1, "(") && !words.arguments(at + 1).isEmpty()) {
            call(at, words.arguments(at + 1));
        }
    }

    private boolean isOperator(int index) {
        return ARITHMETIC.contains(words.plain(index)) || BITWISE.contains(words.plain(index));
    }

    private Span termBefore(int operator) {
        int start = words.before(operator).start();
        for (int i = start; i < operator; i = words.next(i)) {
            start = isOperator(i) ? i + 1 : start;
        }
        return new Span(start, operator);
    }

    private Span termAfter(int operator) {
        int limit = words.from(operator + 1).end();
        int end = operator + 1;
        while (end < limit && !isOperator(end) && !words.isAlias(end)) {
            end = words.next(end);
        }
        return new Span(operator + 1, end);
    }

    private void compare(Span left, Span right, int at) {
        compareOneWay(left, right, at);
        compareOneWay(right, left, at);
    }

    private void compareOneWay(Span one, Span other, int at) {
        Kind kind = kinds.of(one);
        Kind against = kinds.of(other);
        if (isTime(kind) && (against == Kind.NUMBER || against == Kind.EPOCH_TEXT)) {
            add(TIME_AND_NUMBER, at);
        } else if ((kind == Kind.EPOCH_TEXT || kind == Kind.TIME_PART) && against == Kind.NUMBER) {
            // A column or a cast turns the text into a number.
            if (!kinds.isColumn(other) && !(words.is(other.start(), "cast") && isOneCall(other))) {
                add(TEXT_AND_NUMBER, at);
            }
        } else if (kind == Kind.TIME && against == Kind.LOCAL_TIME) {
            add(TWO_ZONES, at);
        } else if (kind == Kind.BITS && isConstant(other, "0+[0-7]{2,}|[1-7]?[6-7][0-7][0-7]")) {
            add(BITS_AND_DIGITS, at);
        }
    }

    private boolean isOneCall(Span span) {
        return words.next(span.start() + 1) == span.end();
    }

    private void calculate(Span one, Span other, int at) {
        Kind kind = kinds.of(one);
        boolean bitwise = BITWISE.contains(words.plain(at));
        if (isTime(kind)) {
            add(TIME_AS_NUMBER, at);
        } else if (bitwise && kind == Kind.OCTAL_DIGITS) {
            add(DIGITS_AS_BITS, at);
        } else if (bitwise && kind == Kind.BITS && isConstant(other, "0+[1-7][0-7]+")) {
            add(BITS_AND_DIGITS, at);
        }
    }

    private void call(int at, List<Span> arguments) {
        String function = words.plain(at);
        boolean casts = function.equals("cast") && kinds.of(new Span(at, words.next(at + 1))) == Kind.NUMBER;
        if ((casts || TAKE_NUMBERS.contains(function))
                && isTime(kinds.of(words.from(arguments.getFirst().start())))) {
            add(TIME_AS_NUMBER, at);
        }
        for (int i = 1; i < arguments.size(); i++) {
            int start = arguments.get(i).start();
            if (words.isText(start)
                    && words.name(start).equals("unixepoch")
                    && isTime(kinds.of(arguments.get(i - 1)))) {
                add("a time is text already, and 'unixepoch' makes it NULL: leave that out", start);
            }
        }
    }

    private boolean isConstant(Span span, String pattern) {
        return span.length() == 1 && words.plain(span.start()).matches(pattern);
    }

    private static boolean isTime(Kind kind) {
        return kind == Kind.TIME || kind == Kind.LOCAL_TIME || kind == Kind.DAY;
    }

    private void add(String mistake, int at) {
        lines.computeIfAbsent(
                mistake, _ -> mistake + statement.place(words.get(at).start()));
    }
}
