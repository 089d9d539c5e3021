package dev.spelunk.fun.text;

import static java.util.Objects.requireNonNull;

import dev.spelunk.fun.Pair;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.Seq;
import dev.spelunk.fun.internal.expr.Evaluator;
import dev.spelunk.fun.internal.expr.Lexer;
import dev.spelunk.fun.internal.expr.Parser;
import dev.spelunk.fun.internal.expr.Values;
import dev.spelunk.fun.text.Delimiters.Tag;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Reads a template's text and blocks, and leaves what is inside a tag to the one parser. */
final class TemplateParser {
    private interface Part extends BiConsumer<Row, StringBuilder> {}

    /** The data, with one more name. */
    private record Scope(String name, @Nullable Object value, Row outer) implements Row {
        @Override
        public @Nullable Object field(String wanted) {
            return wanted.equals(name) ? value : wanted.startsWith(name + ".") ? null : outer.field(wanted);
        }

        @Override
        public List<String> fieldNames() {
            return Seq.of(name).union(outer.fieldNames()).toList();
        }
    }

    private final String text;
    private final Delimiters delimiters;
    private final List<Tag> longestFirst;
    private int position;
    /** The {@code else} or {@code end} that stopped the last block, still to be read; null at the end of the text. */
    private @Nullable Lexer stop;

    private TemplateParser(String text, Delimiters delimiters) {
        this.text = text;
        this.delimiters = delimiters;
        this.longestFirst = Seq.of(delimiters.raw(), delimiters.escaped(), delimiters.statement())
                .sortBy(tag -> -tag.open().length())
                .toList();
    }

    static BiConsumer<Row, StringBuilder> parse(String text, Delimiters delimiters) {
        TemplateParser parser = new TemplateParser(requireNonNull(text), delimiters);
        Part body = parser.block(0);
        if (parser.stop != null) {
            throw parser.stop.error("'" + parser.stop.token + "' without an 'if' or 'for'", parser.stop.start);
        }
        return body;
    }

    private Part block(int depth) {
        List<Part> parts = new ArrayList<>();
        Lexer stoppedAt = null;
        while (position < text.length() && stoppedAt == null) {
            Tag tag = literal(parts);
            if (tag == null) {
                break;
            }
            Lexer lexer = new Lexer(text, position + tag.open().length(), tag.close());
            if (!tag.open().equals(delimiters.statement().open())) {
                parts.add(insertion(
                        expression(lexer),
                        tag.open().equals(delimiters.escaped().open())));
            } else if (lexer.at("else") || lexer.at("end")) {
                stoppedAt = lexer;
            } else if (depth == Parser.MAX_NESTING) {
                throw lexer.error("blocks are nested deeper than the limit of " + depth, lexer.start);
            } else {
                parts.add(lexer.at("for") ? loop(lexer, depth + 1) : choice(lexer, depth + 1));
            }
        }
        stop = stoppedAt;
        return (data, out) -> {
            for (Part part : parts) {
                part.accept(data, out);
            }
        };
    }

    /** Adds the text up to the next tag, and returns that tag's kind. */
    private @Nullable Tag literal(List<Part> parts) {
        int from = position;
        Tag tag = null;
        while (position < text.length() && (tag = tagHere()) == null) {
            position++;
        }
        String literal = text.substring(from, position);
        parts.add((_, out) -> out.append(literal));
        return tag;
    }

    private @Nullable Tag tagHere() {
        for (Tag tag : longestFirst) {
            if (text.startsWith(tag.open(), position)) {
                return tag;
            }
        }
        return null;
    }

    private Evaluator expression(Lexer lexer) {
        Evaluator value = Evaluator.of(new Parser(lexer).whole());
        position = lexer.afterTag();
        return value;
    }

    private static Part insertion(Evaluator value, boolean escaped) {
        return (data, out) -> {
            String result = Objects.toString(value.evaluate(data), "");
            out.append(escaped ? Html.escape(result) : result);
        };
    }

    private Part choice(Lexer opening, int depth) {
        int start = opening.start;
        if (!opening.accept("if")) {
            throw opening.expected("if, else, for or end");
        }
        List<Pair<Evaluator, Part>> branches = new ArrayList<>();
        branches.add(new Pair<>(expression(opening), block(depth)));
        for (boolean more = true; more && stop != null && stop.accept("else"); ) {
            Lexer lexer = stop;
            more = lexer.accept("if");
            Evaluator test = more ? expression(lexer) : _ -> true;
            position = lexer.afterTag();
            branches.add(new Pair<>(test, block(depth)));
        }
        end(opening, start, "if");
        return (data, out) -> {
            for (Pair<Evaluator, Part> branch : branches) {
                if (Values.isTrue(branch.first().evaluate(data))) {
                    branch.second().accept(data, out);
                    return;
                }
            }
        };
    }

    private Part loop(Lexer opening, int depth) {
        int start = opening.start;
        opening.expect("for");
        String first = opening.name();
        String second = opening.accept(",") ? opening.name() : null;
        opening.expect("in");
        Evaluator items = expression(opening);
        Part body = block(depth);
        end(opening, start, "for");
        return (data, out) -> {
            BiConsumer<@Nullable Object, @Nullable Object> round = (key, value) -> body.accept(
                    second == null
                            ? new Scope(first, value, data)
                            : new Scope(second, value, new Scope(first, key, data)),
                    out);
            switch (items.evaluate(data)) {
                case null -> {}
                case Map<?, ?> map -> map.forEach(round);
                case Iterable<?> values -> Seq.from(values).forEachIndexed(round::accept);
                case Object[] values -> Seq.of(values).forEachIndexed(round::accept);
                // A repeated field with one value is that value, not a list.
                case Object only -> round.accept(0L, only);
            }
        };
    }

    private void end(Lexer opening, int start, String keyword) {
        if (stop == null) {
            throw opening.error("this '" + keyword + "' has no 'end'", start);
        }
        stop.expect("end");
        position = stop.afterTag();
    }
}
