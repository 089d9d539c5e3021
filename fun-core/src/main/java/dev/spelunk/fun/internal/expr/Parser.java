package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.internal.expr.Lexer.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one parser, by recursive descent. From loosest to tightest: or, and, not, comparison, sum, product, sign. */
public final class Parser {
    public static final int MAX_NESTING = 200;
    private static final Set<String> RESERVED = Set.of("and", "or", "not", "in", "contains", "like", "matches");

    private final Lexer lexer;
    private final @Nullable Object[] arguments;
    private final Review review;
    private @Nullable List<String> parameters;
    private int bound;
    private int nesting;
    private int ranges;
    /** Where parentheses hold a list: just after an {@code in}. */
    private int listStart = -1;

    public Parser(Lexer lexer) {
        this(lexer, new Object[0], Review.NONE);
    }

    public Parser(Lexer lexer, @Nullable Object[] arguments, Review review) {
        this.review = review;
        this.lexer = lexer;
        this.arguments = arguments;
    }

    /** Reads a lambda's {@code |a, b|}, after which a name is a parameter and never a field. */
    List<String> parameters() {
        List<String> names = new ArrayList<>();
        if (!lexer.accept("||")) {
            lexer.expect("|");
            while (!lexer.accept("|")) {
                if (!names.isEmpty()) {
                    lexer.expect(",");
                }
                if (lexer.kind != Kind.WORD || isReserved() || names.contains(lexer.token)) {
                    throw lexer.expected("a new parameter's name");
                }
                names.add(lexer.take());
            }
        }
        parameters = names;
        return names;
    }

    /** Reads all that is left as one expression. */
    public Expr whole() {
        int start = lexer.start;
        Expr expr = or();
        if (lexer.kind != Kind.END) {
            throw lexer.expected(lexer.orCloser("an operator"));
        }
        condition(null, "", expr, start);
        if (bound < arguments.length) {
            throw new ExpressionException("more arguments (" + arguments.length + ") than '?' marks (" + bound + ")");
        }
        return expr;
    }

    private Expr or() {
        List<Expr> parts = joined("or", "||");
        return parts.size() == 1 ? parts.getFirst() : new Expr.Or(parts);
    }

    private Expr and() {
        List<Expr> parts = joined("and", "&&");
        return parts.size() == 1 ? parts.getFirst() : new Expr.And(parts);
    }

    private List<Expr> joined(String word, String symbol) {
        int first = lexer.start;
        List<Expr> parts = new ArrayList<>();
        parts.add(word.equals("or") ? and() : not());
        while (lexer.at(word) || lexer.at(symbol)) {
            if (parts.size() == 1) {
                condition(null, word, parts.getFirst(), first);
            }
            String joiner = lexer.take().toLowerCase(Locale.ROOT);
            int start = lexer.start;
            parts.add(condition(parts.getLast(), joiner, word.equals("or") ? and() : not(), start));
        }
        return parts;
    }

    private Expr not() {
        if (!lexer.accept("not") && !lexer.accept("!")) {
            return comparison();
        }
        int start = lexer.start;
        return new Expr.Not(condition(null, "not", nested(this::not), start));
    }

    private Expr comparison() {
        int start = lexer.start;
        int rangesBefore = ranges;
        Expr left = arithmetic("+-");
        if (lexer.accept("is")) {
            Relation relation = lexer.accept("not") ? Relation.NOT_EQUAL : Relation.EQUAL;
            if (!lexer.accept("null")) {
                throw lexer.expected("null (compare other values with == or !=)");
            }
            return test(new Expr.Compare(left, relation, new Expr.Constant(null)), start);
        }
        boolean negated = lexer.accept("not");
        Relation relation = relation();
        Expr test;
        if (lexer.accept("in")) {
            listStart = lexer.start;
            test = test(new Expr.In(left, arithmetic("+-")), start);
        } else if (lexer.accept("between")) {
            // The value is evaluated twice, which nesting would make exponential.
            if (ranges++ > rangesBefore) {
                throw lexer.error("the value before a between cannot hold another", start);
            }
            Expr low = test(new Expr.Compare(left, Relation.AT_LEAST, arithmetic("+-")), start);
            lexer.expect("and");
            test = new Expr.And(List.of(low, test(new Expr.Compare(left, Relation.AT_MOST, arithmetic("+-")), start)));
        } else if (lexer.accept("ilike")) {
            Expr pattern = arithmetic("+-");
            test(new Expr.Compare(left, Relation.LIKE, pattern), start);
            test = new Expr.Compare(
                    left, Relation.LIKE, review.value(new Expr.Call(Builtin.ANY_CASE, List.of(pattern))));
        } else if (relation != null && (!negated || lexer.kind == Kind.WORD)) {
            lexer.take();
            test = test(
                    new Expr.Compare(left, relation, relation == Relation.MATCHES ? regex() : arithmetic("+-")), start);
        } else if (negated) {
            throw lexer.expected("in, between, contains, like, ilike or matches");
        } else {
            return left;
        }
        if (lexer.kind == Kind.SYMBOL && relation() != null) {
            throw lexer.error(
                    "comparisons do not chain (write 1 < size and size < 5, or size between 2 and 4)", lexer.start);
        }
        return negated ? new Expr.Not(test) : test;
    }

    private @Nullable Relation relation() {
        return switch (lexer.at(lexer.token) ? lexer.token.toLowerCase(Locale.ROOT) : "") {
            case "==", "=" -> Relation.EQUAL;
            case "!=", "<>" -> Relation.NOT_EQUAL;
            case "<" -> Relation.LESS;
            case "<=" -> Relation.AT_MOST;
            case ">" -> Relation.GREATER;
            case ">=" -> Relation.AT_LEAST;
            case "contains" -> Relation.CONTAINS;
            case "like" -> Relation.LIKE;
            case "matches" -> Relation.MATCHES;
            default -> null;
        };
    }

    private Expr test(Expr test, int start) {
        try {
            return review.test(test);
        } catch (ExpressionException refusal) {
            throw lexer.error(refusal.getMessage() + ", in the test", start);
        }
    }

    private Expr value(Expr value, int start) {
        try {
            return review.value(value);
        } catch (ExpressionException refusal) {
            throw lexer.error(refusal.getMessage() + ",", start);
        }
    }

    private Expr condition(@Nullable Expr before, String joiner, Expr part, int start) {
        try {
            review.condition(before, joiner, part);
            return part;
        } catch (ExpressionException refusal) {
            throw lexer.error(refusal.getMessage() + ",", start);
        }
    }

    /** Checks a constant pattern here, where the error can show its place. */
    private Expr regex() {
        int start = lexer.start;
        Expr pattern = arithmetic("+-");
        if (pattern instanceof Expr.Constant constant && constant.value() instanceof String text) {
            try {
                var _ = new Regex(text);
            } catch (ExpressionException e) {
                throw lexer.error(String.valueOf(e.getMessage()), start);
            }
        }
        return pattern;
    }

    private Expr arithmetic(String level) {
        int start = lexer.start;
        List<Expr> terms = new ArrayList<>();
        StringBuilder operators = new StringBuilder();
        while (true) {
            terms.add(level.equals("+-") ? arithmetic("*/%") : signed());
            if (lexer.kind != Kind.SYMBOL || !level.contains(lexer.token)) {
                return terms.size() == 1
                        ? terms.getFirst()
                        : value(new Expr.Arithmetic(terms, operators.toString()), start);
            }
            operators.append(lexer.take());
        }
    }

    private Expr signed() {
        int start = lexer.start;
        if (!lexer.accept("-")) {
            return value(members(primary()), start);
        }
        return lexer.kind == Kind.NUMBER
                ? number("-")
                : value(new Expr.Arithmetic(List.of(new Expr.Constant(0L), nested(this::signed)), "-"), start);
    }

    private Expr members(Expr target) {
        if (lexer.accept(".")) {
            String name = lexer.name();
            if (lexer.at("(")) {
                throw lexer.error(
                        "there are no methods (write len(name), lower(name), or name like 'start*')", lexer.start);
            }
            return nested(() -> members(
                    target instanceof Expr.Field(String path)
                            ? new Expr.Field(path + "." + name)
                            : new Expr.Member(target, new Expr.Constant(name))));
        }
        if (lexer.accept("[")) {
            return nested(() -> members(new Expr.Member(target, closedBy("]"))));
        }
        return target;
    }

    private Expr primary() {
        int start = lexer.start;
        if (lexer.kind == Kind.NUMBER) {
            return number("");
        } else if (lexer.kind == Kind.TEXT) {
            Expr.Origin origin = lexer.opener() == '"' ? Expr.Origin.DOUBLE_QUOTES : Expr.Origin.WRITTEN;
            return new Expr.Constant(lexer.take(), origin);
        } else if (lexer.at("true") || lexer.at("false")) {
            return new Expr.Constant(Boolean.parseBoolean(lexer.take()));
        } else if (lexer.accept("null")) {
            return new Expr.Constant(null);
        } else if (lexer.accept("?")) {
            if (bound == arguments.length) {
                throw lexer.error("no argument was given for the '?'", start);
            }
            return new Expr.Constant(Values.bound(arguments[bound++]), Expr.Origin.BOUND);
        } else if (lexer.accept("(")) {
            return start == listStart ? nested(this::candidates) : nested(() -> closedBy(")"));
        } else if (lexer.accept("[")) {
            return nested(() -> list(elements("]")));
        } else if ((lexer.kind != Kind.WORD && lexer.kind != Kind.QUOTED_NAME) || isReserved()) {
            throw lexer.expected("a value");
        }
        boolean quoted = lexer.kind == Kind.QUOTED_NAME;
        String name = lexer.name();
        if (lexer.accept("(")) {
            return nested(() -> call(name, start));
        }
        review.name(name, quoted);
        return variable(name, start);
    }

    private Expr variable(String name, int start) {
        if (parameters == null) {
            // Interned, so that a switch on the name finds it equal at a glance.
            return new Expr.Field(name.intern());
        }
        if (!parameters.contains(name)) {
            throw lexer.error("'" + name + "' is not one of the parameters " + parameters, start);
        }
        return new Expr.Parameter(parameters.indexOf(name));
    }

    private Expr call(String name, int start) {
        Builtin function = Builtin.named(name)
                .orElseThrow(() -> lexer.error("'" + name + "' is not one of the functions " + Builtin.names(), start));
        List<Expr> given = elements(")");
        if (given.size() != function.arity) {
            throw lexer.error(name + " takes " + function.arity + " arguments, not " + given.size(), start);
        }
        return new Expr.Call(function, given);
    }

    /** A single value in parentheses stays that value, which may be a list. */
    private Expr candidates() {
        List<Expr> elements = elements(")");
        boolean text = elements.size() == 1
                && elements.getFirst() instanceof Expr.Constant only
                && only.value() instanceof String;
        return elements.size() == 1 && !text ? elements.getFirst() : list(elements);
    }

    private static Expr list(List<Expr> elements) {
        List<@Nullable Object> values = new ArrayList<>();
        for (Expr element : elements) {
            if (!(element instanceof Expr.Constant constant)) {
                return new Expr.ListOf(elements);
            }
            values.add(constant.value());
        }
        return Expr.Constant.from(elements, Collections.unmodifiableList(values));
    }

    private List<Expr> elements(String closer) {
        List<Expr> elements = new ArrayList<>();
        if (!lexer.at(closer)) {
            do {
                elements.add(or());
            } while (lexer.accept(","));
        }
        lexer.expect(closer);
        return elements;
    }

    private Expr closedBy(String closer) {
        Expr expr = or();
        lexer.expect(closer);
        return expr;
    }

    private Expr number(String sign) {
        int start = lexer.start;
        String text = sign + lexer.token;
        String unit = lexer.unit;
        boolean whole = lexer.take().chars().allMatch(Character::isDigit);
        Number number = Numbers.parse(text);
        Object value = number == null || unit.isEmpty() ? number : Units.apply(number, unit);
        if (value == null || (whole && number instanceof Double)) {
            throw lexer.error("overflow: the number is too large", start);
        }
        return new Expr.Constant(
                value, value instanceof Number && !unit.isEmpty() ? Expr.Origin.SIZE : Expr.Origin.WRITTEN);
    }

    private boolean isReserved() {
        return lexer.kind == Kind.WORD && RESERVED.contains(lexer.token.toLowerCase(Locale.ROOT));
    }

    private Expr nested(Supplier<Expr> inner) {
        if (++nesting > MAX_NESTING) {
            throw lexer.error("the expression is nested deeper than the limit of " + MAX_NESTING, lexer.start);
        }
        Expr expr = inner.get();
        nesting--;
        return expr;
    }
}
