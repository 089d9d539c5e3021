package dev.spelunk.fun.expr;

import dev.spelunk.fun.Criterion.Relation;
import dev.spelunk.fun.ExpressionException;
import dev.spelunk.fun.expr.Lexer.Kind;
import dev.spelunk.fun.internal.Schema;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one parser, by recursive descent. From loosest to tightest: or, and, not, comparison, sum, product, sign. */
final class Parser {
    static final int MAX_NESTING = 200;
    private static final Set<String> RESERVED = Set.of("and", "or", "not", "in", "contains", "like", "matches");
    private static final Map<String, Relation> RELATIONS = Map.of(
            "==", Relation.EQUAL,
            "!=", Relation.NOT_EQUAL,
            "<", Relation.LESS,
            "<=", Relation.AT_MOST,
            ">", Relation.GREATER,
            ">=", Relation.AT_LEAST,
            "contains", Relation.CONTAINS,
            "like", Relation.LIKE,
            "matches", Relation.MATCHES);

    private final Lexer lexer;
    private final @Nullable Object[] arguments;
    private final Operands operands;
    private @Nullable List<String> parameters;
    private int bound;
    private int nesting;

    Parser(Lexer lexer) {
        this(lexer, new Object[0], Schema.ANY);
    }

    Parser(Lexer lexer, @Nullable Object[] arguments, Schema schema) {
        this.operands = new Operands(schema);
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
    Expr whole() {
        Expr expr = or();
        if (lexer.kind != Kind.END) {
            throw lexer.expected(lexer.orCloser("an operator"));
        }
        if (bound < arguments.length) {
            throw new ExpressionException("more arguments (" + arguments.length + ") than '?' marks (" + bound + ")");
        }
        return expr;
    }

    private Expr or() {
        List<Expr> parts = new ArrayList<>();
        do {
            parts.add(and());
        } while (lexer.accept("or") || lexer.accept("||"));
        return parts.size() == 1 ? parts.getFirst() : new Expr.Or(parts);
    }

    private Expr and() {
        List<Expr> parts = new ArrayList<>();
        do {
            parts.add(not());
        } while (lexer.accept("and") || lexer.accept("&&"));
        return parts.size() == 1 ? parts.getFirst() : new Expr.And(parts);
    }

    private Expr not() {
        return lexer.accept("not") || lexer.accept("!") ? new Expr.Not(nested(this::not)) : comparison();
    }

    private Expr comparison() {
        int start = lexer.start;
        Expr left = arithmetic("+-");
        boolean negated = lexer.accept("not");
        Relation relation = lexer.at(lexer.token) ? RELATIONS.get(lexer.token.toLowerCase(Locale.ROOT)) : null;
        Expr test;
        if (lexer.accept("in")) {
            test = new Expr.In(left, arithmetic("+-"));
        } else if (relation != null && (!negated || lexer.kind == Kind.WORD)) {
            lexer.take();
            test = new Expr.Compare(left, relation, relation == Relation.MATCHES ? regex() : arithmetic("+-"));
        } else if (negated) {
            throw lexer.expected("in, contains, like or matches");
        } else {
            return left;
        }
        try {
            test = operands.fit(test);
        } catch (ExpressionException misfit) {
            throw lexer.error(misfit.getMessage() + ", in the test", start);
        }
        return negated ? new Expr.Not(test) : test;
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
        List<Expr> terms = new ArrayList<>();
        StringBuilder operators = new StringBuilder();
        while (true) {
            terms.add(level.equals("+-") ? arithmetic("*/%") : signed());
            if (lexer.kind != Kind.SYMBOL || !level.contains(lexer.token)) {
                return terms.size() == 1 ? terms.getFirst() : new Expr.Arithmetic(terms, operators.toString());
            }
            operators.append(lexer.take());
        }
    }

    private Expr signed() {
        if (!lexer.accept("-")) {
            return members(primary());
        }
        return lexer.kind == Kind.NUMBER
                ? number("-")
                : new Expr.Arithmetic(List.of(new Expr.Constant(0L), nested(this::signed)), "-");
    }

    private Expr members(Expr target) {
        if (lexer.accept(".")) {
            String name = lexer.name();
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
            return new Expr.Constant(lexer.take());
        } else if (lexer.at("true") || lexer.at("false")) {
            return new Expr.Constant(Boolean.parseBoolean(lexer.take()));
        } else if (lexer.accept("null")) {
            return new Expr.Constant(null);
        } else if (lexer.accept("?")) {
            if (bound == arguments.length) {
                throw lexer.error("no argument was given for the '?'", start);
            }
            return new Expr.Constant(Values.bound(arguments[bound++]));
        } else if (lexer.accept("(")) {
            return nested(() -> closedBy(")"));
        } else if (lexer.accept("[")) {
            return nested(this::list);
        } else if ((lexer.kind != Kind.WORD && lexer.kind != Kind.QUOTED_NAME) || isReserved()) {
            throw lexer.expected("a value");
        }
        String name = lexer.name();
        return lexer.accept("(") ? nested(() -> call(name, start)) : variable(name, start);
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

    private Expr list() {
        List<Expr> elements = elements("]");
        List<@Nullable Object> values = new ArrayList<>();
        for (Expr element : elements) {
            if (!(element instanceof Expr.Constant constant)) {
                return new Expr.ListOf(elements);
            }
            values.add(constant.value());
        }
        return new Expr.Constant(Collections.unmodifiableList(values));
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
        boolean whole = lexer.take().chars().allMatch(Character::isDigit);
        Number value = Numbers.parse(text);
        if (value == null || (whole && value instanceof Double)) {
            throw lexer.error("overflow: the number is too large", start);
        }
        return new Expr.Constant(value);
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
