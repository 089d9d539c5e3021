package dev.spelunk.fun.internal.expr;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spelunk.fun.ExpressionException;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Cuts an expression into tokens, one at a time, and points at a place in it when something is wrong. */
public final class Lexer {
    private static final int MAX_LENGTH = 64 * 1024;
    private static final String TOO_LONG = "the expression is longer than the limit of 64 KiB";
    private static final int CONTEXT = 60;
    private static final List<String> PAIRS = List.of("==", "!=", "<=", ">=", "&&", "||", "<>", "=~", "!~", "=>", "=<");
    private static final List<String> OPERATORS =
            List.of("and", "or", "not", "in", "is", "between", "contains", "like", "ilike", "matches");

    enum Kind {
        NUMBER,
        TEXT,
        WORD,
        QUOTED_NAME,
        SYMBOL,
        END
    }

    private final String source;
    private final int origin;
    private final @Nullable String closer;
    private final boolean hasComments;
    private int position;

    Kind kind = Kind.END;
    public String token = "";
    /** What follows a number at once, such as K. */
    String unit = "";

    public int start;

    public Lexer(String source) {
        this(requireShort(source), 0, null, false);
    }

    /** Reads a condition, in which {@code --} starts a comment. */
    public static Lexer withComments(String source) {
        return new Lexer(requireShort(source), 0, null, true);
    }

    /** Reads the inside of a template tag, which ends at the first {@code closer} outside quotes. */
    public Lexer(String source, int origin, @Nullable String closer) {
        this(source, origin, closer, false);
    }

    private Lexer(String source, int origin, @Nullable String closer, boolean hasComments) {
        this.hasComments = hasComments;
        this.source = source;
        this.origin = origin;
        this.closer = closer;
        this.position = origin;
        advance();
    }

    private static String requireShort(String source) {
        if (source.length() > MAX_LENGTH || source.getBytes(UTF_8).length > MAX_LENGTH) {
            throw new ExpressionException(TOO_LONG);
        }
        return source;
    }

    /** Where the text goes on after the tag, whose closer must come next. */
    public int afterTag() {
        if (closer == null || kind != Kind.END || !source.startsWith(closer, start)) {
            throw expected("'" + closer + "'");
        }
        return start + closer.length();
    }

    String orCloser(String what) {
        return closer == null ? what : what + " or '" + closer + "'";
    }

    public String name() {
        if (kind != Kind.WORD && kind != Kind.QUOTED_NAME) {
            throw expected("a name");
        }
        return take();
    }

    public boolean at(String wordOrSymbol) {
        return (kind == Kind.WORD || kind == Kind.SYMBOL) && token.equalsIgnoreCase(wordOrSymbol);
    }

    public boolean accept(String wordOrSymbol) {
        boolean found = at(wordOrSymbol);
        if (found) {
            advance();
        }
        return found;
    }

    public void expect(String symbol) {
        if (!accept(symbol)) {
            throw expected("'" + symbol + "'");
        }
    }

    /** Returns the current token and moves on. */
    String take() {
        String taken = token;
        advance();
        return taken;
    }

    private static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\uFEFF';
    }

    /** Before a digit, as in {@code 5--3}, two minus signs are arithmetic. */
    private void skipSpaceAndComments() {
        while (true) {
            if (isSpace(peek(0))) {
                position++;
            } else if (!hasComments || !source.startsWith("--", position) || isDigit(peek(2))) {
                return;
            } else if (position > 0 && !isSpace(peek(-1))) {
                throw error("put a space before a comment, or between two minus signs,", position);
            } else {
                while (position < source.length() && peek(0) != '\n' && peek(0) != '\r') {
                    position++;
                }
            }
        }
    }

    private void advance() {
        skipSpaceAndComments();
        if (position - origin > MAX_LENGTH) {
            throw error(TOO_LONG, origin);
        }
        start = position;
        if (closer != null && source.startsWith(closer, position)) {
            kind = Kind.END;
            token = "";
            return;
        }
        char first = peek(0);
        if (first == '\'' || first == '"' || first == '`') {
            kind = first == '`' ? Kind.QUOTED_NAME : Kind.TEXT;
            token = quoted(first);
            return;
        }
        if (position == source.length()) {
            kind = Kind.END;
        } else if (isDigit(first)) {
            kind = Kind.NUMBER;
            number();
            token = source.substring(start, position);
            unit = unit();
            return;
        } else if (Character.isLetter(first) || first == '_') {
            kind = Kind.WORD;
            position = wordEnd();
        } else {
            kind = Kind.SYMBOL;
            position += PAIRS.contains("" + first + peek(1)) ? 2 : Character.charCount(source.codePointAt(position));
        }
        token = source.substring(start, position);
    }

    private void number() {
        digits();
        if (peek(0) == '.' && isDigit(peek(1))) {
            position++;
            digits();
        }
        int sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
        if ((peek(0) == 'e' || peek(0) == 'E') && isDigit(peek(1 + sign))) {
            position += 1 + sign;
            digits();
        }
    }

    private int wordEnd() {
        int length = 0;
        while (Character.isLetterOrDigit(peek(length)) || peek(length) == '_') {
            length++;
        }
        return position + length;
    }

    private String unit() {
        String word = source.substring(position, wordEnd());
        if (word.isEmpty()
                || OPERATORS.contains(word.toLowerCase(Locale.ROOT))
                || (closer != null && source.startsWith(closer, position))) {
            return "";
        }
        if (!Units.isUnit(word)) {
            String shown = word.substring(0, Math.min(20, word.length()));
            throw error("'" + shown + "' is not a unit (" + Hints.forUnit(word) + ")", position);
        }
        position += word.length();
        return word;
    }

    private void digits() {
        while (isDigit(peek(0))) {
            position++;
        }
    }

    private String quoted(char quote) {
        StringBuilder text = new StringBuilder();
        for (position++; peek(0) != quote; position++) {
            if (position >= source.length()) {
                throw error("the quote is never closed", start);
            }
            // Any other backslash stays, so that globs and regular expressions need no doubling.
            int escape = peek(0) == '\\' ? "\\'\"`ntr".indexOf(peek(1)) : -1;
            if (escape >= 0) {
                position++;
            }
            text.append(escape >= 0 ? "\\'\"`\n\t\r".charAt(escape) : peek(0));
        }
        position++;
        return text.toString();
    }

    private char peek(int ahead) {
        return position + ahead < source.length() ? source.charAt(position + ahead) : '\0';
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    public ExpressionException expected(String what) {
        String found =
                kind == Kind.END ? "the end" : "'" + source.substring(start, Math.min(position, start + 20)) + "'";
        return error("expected " + what + " but found " + found + hint(), start);
    }

    private String hint() {
        if (source.regionMatches(true, origin, "select ", 0, 7) || source.regionMatches(true, origin, "where ", 0, 6)) {
            return " (give just the condition, as in size > 1M)";
        }
        if (kind == Kind.SYMBOL && "*/".contains(token) && (peek(0) == '.' || Character.isLetter(peek(0)))) {
            return " (put a pattern or a path in quotes)";
        }
        return kind == Kind.SYMBOL || kind == Kind.WORD ? Hints.forToken(token) : "";
    }

    /** The character that the current token starts with. */
    char opener() {
        return source.charAt(start);
    }

    public ExpressionException error(String problem, int at) {
        int lineStart = source.lastIndexOf('\n', at - 1) + 1;
        int lineEnd = source.indexOf('\n', at) < 0 ? source.length() : source.indexOf('\n', at);
        int from = Math.max(lineStart, at - CONTEXT);
        long line = source.substring(0, lineStart).lines().count() + 1;
        return new ExpressionException(problem + " at " + (line > 1 ? "line " + line + ", " : "") + "column "
                + (at - lineStart + 1) + "\n"
                + source.substring(from, Math.min(lineEnd, at + CONTEXT)).replaceAll("\\p{Cc}", " ") + "\n"
                + " ".repeat(at - from) + "^");
    }
}
