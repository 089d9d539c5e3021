package dev.spelunk.sql.internal.text;

import dev.spelunk.sql.internal.text.Statement.Word;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Finds the operands, arguments and aliases among the words of a statement that SQLite has accepted. */
final class Words {
    static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "=", "==", "!=", "<>", "between", "in", "is");

    /** The keywords that stand before, between or after expressions, and never inside an operand of a comparison. */
    private static final Set<String> KEYWORDS =
            Set.of(("select distinct all from where group having window order by limit"
                            + " offset union intersect except values on using join left right full inner cross natural as asc desc"
                            + " and or not case when then else like glob regexp match escape isnull notnull between in is")
                    .split(" ", -1));

    /** The words from {@code start} on, and before {@code end}. */
    record Span(int start, int end) {
        int length() {
            return end - start;
        }
    }

    private final List<Word> words;
    private final String[] plain;
    private final int[] partners;

    Words(Statement statement) {
        words = statement.words();
        plain = new String[words.size()];
        partners = new int[words.size()];
        Arrays.setAll(partners, i -> i);
        Deque<Integer> opened = new ArrayDeque<>();
        for (int i = 0; i < plain.length; i++) {
            plain[i] = words.get(i).quote() == ' ' ? name(i) : "";
            // Brackets pair up whatever has become of a case within them.
            while (is(i, ")") && !opened.isEmpty() && is(opened.element(), "case")) {
                opened.pop();
            }
            if (is(i, "(") || is(i, "case")) {
                opened.push(i);
            } else if (!opened.isEmpty() && is(i, is(opened.element(), "(") ? ")" : "end") && !is(i - 1, ".")) {
                partners[i] = opened.pop();
                partners[partners[i]] = i;
            }
        }
    }

    int size() {
        return plain.length;
    }

    Word get(int index) {
        return words.get(index);
    }

    /** A keyword, sign or bare name in lower case. It is empty for what is in quotes, and outside the statement. */
    String plain(int index) {
        return index < 0 || index >= plain.length ? "" : plain[index];
    }

    /** The text in lower case, whatever its quotes. */
    String name(int index) {
        return words.get(index).text().toLowerCase(Locale.ROOT);
    }

    boolean is(int index, String word) {
        return plain(index).equals(word);
    }

    boolean isText(int index) {
        return words.get(index).quote() == '\'';
    }

    /** Whether it is a name or a constant, and not a sign or a keyword. */
    boolean isAtom(int index) {
        if (index < 0 || index >= plain.length || KEYWORDS.contains(plain[index]) || partners[index] != index) {
            return false;
        }
        return plain[index].isEmpty() || "()+-*/%&|~<>=!,;".indexOf(plain[index].charAt(0)) < 0 && !is(index, ".");
    }

    /** The other bracket of a pair, where {@code case} and {@code end} are brackets too. Any other word is its own. */
    int partner(int index) {
        return partners[index];
    }

    /** The word after this one, or after its closing bracket. */
    int next(int index) {
        return Math.max(index, partners[index]) + 1;
    }

    private boolean separates(int index) {
        return is(index, ",")
                || is(index, ";")
                || KEYWORDS.contains(plain[index])
                || COMPARISONS.contains(plain[index]);
    }

    /** The operand of a comparison that ends before a word. */
    Span before(int end) {
        int start = end;
        while (start > 0 && partners[start - 1] < start && !separates(start - 1)) {
            start = partners[start - 1];
        }
        return new Span(start, end);
    }

    /** The operand of a comparison that starts at a word. */
    Span from(int start) {
        int end = start;
        while (end < size() && partners[end] >= end && (is(end, "case") || !separates(end))) {
            end = next(end);
        }
        return new Span(start, end);
    }

    /** What the commas separate in the brackets that open at a word. */
    List<Span> arguments(int open) {
        List<Span> all = new ArrayList<>();
        int start = open + (is(open + 1, "distinct") || is(open + 1, "all") ? 2 : 1);
        int at = start;
        for (; at < partners[open] && !is(at, "order"); at = next(at)) {
            if (is(at, ",")) {
                all.add(new Span(start, at));
                start = at + 1;
            }
        }
        if (at > start) {
            all.add(new Span(start, at));
        }
        return all;
    }

    /** Whether the word gives a name to the expression before it, with or without {@code as}. */
    boolean isAlias(int index) {
        if (index == 0 || !isAtom(index) || is(index + 1, "(") || is(index + 1, ".")) {
            return false;
        }
        boolean followsValue = partners[index - 1] < index - 1 || isAtom(index - 1);
        return is(index - 1, "as") || (followsValue && !is(index - 1, "collate") && !is(index, "collate"));
    }
}
