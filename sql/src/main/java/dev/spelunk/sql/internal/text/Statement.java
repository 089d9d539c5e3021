package dev.spelunk.sql.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.sql.SqlException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The text of one statement that only reads, split into words. The parsing is SQLite's. */
public final class Statement {
    private static final int MAX_LENGTH = 1 << 20;

    private static final int MAX_SELECTS = 100;

    /** SQLite's work can grow with the square of either, and some of it cannot be stopped. */
    private static final int MAX_BRACKETS = 1000;

    private static final int MAX_RUN = 20_000;

    private static final Set<String> READS = Set.of("select", "values", "with");

    /** It has to agree with SQLite on where each word ends. The first group is what SQLite skips. */
    private static final Pattern WORD = Pattern.compile(
            "(\\x{feff}|--[^\\n]*+|/\\*.*?(?:\\*/|\\z))|(?:'[^']*+'?)++|(?:\"[^\"]*+\"?)++|(?:`[^`]*+`?)++|\\[[^]]*+]?"
                    + "|[xX]'[^']*+'?|(?:\\d[\\d_]*+\\.?[\\d_]*+|\\.\\d[\\d_]*+)(?:[eE][-+]?[\\d_]++)?(?![\\w$])|\\?\\d*+"
                    + "|[:@#]?[\\w$[^\\p{ASCII}]]++|->>?|\\|\\||<<|>>|<>|[<>=!]=|\\S",
            Pattern.DOTALL);

    /**
     * A name, a keyword, a constant or a sign.
     *
     * @param text without its quotes
     * @param quote the character that opens them, or a space
     * @param before the word that it follows, in lower case; {@code =} for any comparison that ends in one
     */
    public record Word(String text, char quote, int start, int end, String before) {
        boolean is(String keyword) {
            return quote == ' ' && text.equalsIgnoreCase(keyword);
        }
    }

    private final String text;
    private final List<Word> words = new ArrayList<>();

    /** Refuses all but one {@code SELECT}, since some statements take effect as SQLite reads them. */
    public Statement(String text) {
        this.text = text;
        if (text.length() > MAX_LENGTH) {
            throw new SqlException("a statement has at most " + MAX_LENGTH + " characters");
        } else if (text.contains("\0")) {
            throw error("a statement cannot hold a NUL", text.indexOf('\0'));
        }
        String before = "";
        for (Matcher found = WORD.matcher(text); found.find(); ) {
            if (found.group(1) == null) {
                words.add(word(found.group(), found.start(), before));
                before = found.group().endsWith("=") ? "=" : found.group().toLowerCase(Locale.ROOT);
            }
        }
        if (words.isEmpty()) {
            throw new SqlException("the statement is empty");
        } else if (READS.stream().noneMatch(words.getFirst()::is)) {
            throw error("only SELECT is allowed, not " + words.getFirst().text, words.getFirst().start);
        }
        int selects = 0;
        for (Word word : words) {
            if (word.before.equals(";") && !word.is(";")) {
                throw error("only one statement is allowed, and a second starts", word.start);
            } else if (isParameter(word) && (text.startsWith("(", word.end) || text.startsWith("::", word.end))) {
                // SQLite would read on as Tcl does, past quotes, and so find other words than these.
                throw error("the name of a parameter cannot go on with ( or ::", word.start);
            } else if ((word.is("select") || word.is("values")) && ++selects > MAX_SELECTS) {
                throw error("a statement has at most " + MAX_SELECTS + " SELECTs, and one more starts", word.start);
            }
        }
        requireShallow();
    }

    /** Whatever the grammar makes of them, a word lies no deeper than the words before it in its items of lists. */
    private void requireShallow() {
        Deque<Integer> opened = new ArrayDeque<>();
        int run = 0;
        for (Word word : words) {
            if (word.is(",")) {
                run = opened.isEmpty() ? 0 : opened.element();
            } else if (word.is(")") && !opened.isEmpty()) {
                run = opened.pop();
            } else if (++run > MAX_RUN) {
                throw error(
                        "a statement has at most " + MAX_RUN + " words in a row without a comma, and one more is",
                        word.start);
            } else if (word.is("(")) {
                opened.push(run);
                if (opened.size() > MAX_BRACKETS) {
                    throw error("brackets nest at most " + MAX_BRACKETS + " deep, and one more opens", word.start);
                }
            }
        }
    }

    public int wordCount() {
        return words.size();
    }

    /** Whether it has a place for an argument. */
    public boolean hasParameters() {
        return words.stream().anyMatch(Statement::isParameter);
    }

    private static boolean isParameter(Word word) {
        return word.quote == ' ' && "?:@$#".indexOf(word.text.charAt(0)) >= 0;
    }

    private static Word word(String typed, int start, String before) {
        char quote = typed.charAt(0);
        if ("'\"`[".indexOf(quote) < 0 || typed.length() == 1) {
            return new Word(typed, ' ', start, start + typed.length(), before);
        }
        String mark = String.valueOf(quote);
        String inside = typed.substring(1, typed.length() - 1);
        return new Word(
                quote == '[' ? inside : inside.replace(mark + mark, mark),
                quote,
                start,
                start + typed.length(),
                before);
    }

    public String text() {
        return text;
    }

    List<Word> words() {
        return words;
    }

    public boolean has(String keyword) {
        return words.stream().anyMatch(word -> word.is(keyword));
    }

    /** Whether it has one of these as a word, in any case and in any quotes. */
    public boolean mentions(String... names) {
        return words.stream().anyMatch(word -> Stream.of(names).anyMatch(word.text::equalsIgnoreCase));
    }

    /** Whether it may use columns that it does not name. */
    public boolean takesEveryColumn() {
        Set<String> beforeColumn = Set.of("select", "distinct", "all", ",", ".");
        return has("natural") || words.stream().anyMatch(word -> word.is("*") && beforeColumn.contains(word.before));
    }

    /** The word that SQLite reports as {@code name} or {@code table.name}: the longest that fits, and of those the first. */
    public @Nullable Word find(String reported) {
        Word best = null;
        for (Word word : words) {
            if (word.quote != '\''
                    && (reported.equals(word.text) || reported.endsWith("." + word.text))
                    && (best == null || word.text.length() > best.text.length())) {
                best = word;
            }
        }
        return best;
    }

    /** The index of the character at an offset in UTF-8. */
    public int indexOfByte(int offset) {
        return new String(text.getBytes(UTF_8), 0, offset, UTF_8).length();
    }

    /** Such as " at line 2, column 8". */
    public String place(int index) {
        long line = text.chars().limit(index).filter(c -> c == '\n').count() + 1;
        int column = text.codePointCount(text.lastIndexOf('\n', index - 1) + 1, index) + 1;
        return " at " + (text.strip().contains("\n") || line > 1 ? "line " + line + ", " : "") + "column " + column;
    }

    private SqlException error(String problem, int index) {
        return new SqlException(problem + place(index));
    }
}
