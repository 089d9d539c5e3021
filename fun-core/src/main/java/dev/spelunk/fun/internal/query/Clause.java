package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.internal.expr.Evaluator;
import dev.spelunk.fun.internal.expr.Expr;
import dev.spelunk.fun.internal.expr.Values;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code where}. It starts out interpreted, which costs nothing to set up, and is compiled once it has seen
 * many rows. Short ones are remembered, so that a query that a program makes over and over is checked and compiled once.
 */
final class Clause implements Predicate<Row> {
    static final int HOT = 10_000;
    private static final int REMEMBERED = 128;
    private static final int SHORT = 1024;
    private static final int LONGEST_KEY = 256;
    private static final Map<List<Object>, Clause> RECENT = new ConcurrentHashMap<>();

    final List<Criterion> conditions;
    final Set<String> fields;
    final List<String> warnings;
    private final Supplier<String> text;
    private final @Nullable Supplier<Clause> again;
    private final Expr expr;
    private final Evaluator interpreted;
    // Racy on purpose: at worst two threads each compile it.
    private @Nullable Predicate<Row> compiled;
    private int rows;

    /** One that is {@code ofOneRun} keeps the present as its {@code now()}. */
    private Clause(Expression expression, Supplier<String> text, Schema schema, boolean ofOneRun) {
        Checks checks = new Checks(schema);
        this.expr = expression.build(checks);
        this.warnings = checks.doubts.warnings();
        this.again = checks.readsTheClock() && !ofOneRun ? () -> new Clause(expression, text, schema, true) : null;
        this.text = text;
        this.conditions = Conditions.conjuncts(expr);
        this.fields = Conditions.fields(expr);
        this.interpreted = Evaluator.of(expr);
    }

    /** The clause for a run that starts now, which is what {@code now()} means throughout that run. */
    Clause forRun() {
        return again == null ? this : again.get();
    }

    /** For people to read. */
    String text() {
        return text.get();
    }

    static Clause of(String text, @Nullable Object[] arguments, Schema schema) {
        List<Object> key = new ArrayList<>(List.of(schema, text));
        boolean worthKeeping = isWorthKeeping(text);
        for (Object argument : arguments) {
            key.add(argument);
            worthKeeping &= isWorthKeeping(argument);
        }
        Supplier<Clause> make = () -> new Clause(Expressions.of(text, arguments), text::strip, schema, false);
        return worthKeeping ? remembered(key, make) : make.get();
    }

    static Clause of(Criterion criterion, Schema schema) {
        Supplier<Clause> make =
                () -> new Clause(Expressions.of(criterion), () -> CriterionText.of(criterion), schema, false);
        List<Object> key = new ArrayList<>(List.of(schema));
        return addToKey(criterion, key) ? remembered(key, make) : make.get();
    }

    /** Spells a criterion out, each node before its parts. Returns false if it is not worth keeping. */
    private static boolean addToKey(Criterion criterion, List<Object> key) {
        List<Criterion> parts;
        switch (criterion) {
            case Criterion.Test(String field, Criterion.Relation relation, Object value) -> {
                Collections.addAll(key, relation, field, value);
                return isWorthKeeping(value);
            }
            case Criterion.Not not -> parts = List.of(not.operand());
            case Criterion.And and -> parts = and.parts();
            case Criterion.Or or -> parts = or.parts();
            default -> {
                return false;
            }
        }
        Collections.addAll(key, criterion.getClass(), parts.size());
        for (Criterion part : parts) {
            if (key.size() > LONGEST_KEY || !addToKey(part, key)) {
                return false;
            }
        }
        return true;
    }

    private static Clause remembered(List<Object> key, Supplier<Clause> make) {
        if (RECENT.size() >= REMEMBERED) {
            RECENT.clear();
        }
        return RECENT.computeIfAbsent(key, _ -> make.get());
    }

    // Small and immutable; and not a local time, whose meaning follows the default zone.
    private static boolean isWorthKeeping(@Nullable Object part) {
        return part instanceof String text
                ? text.length() <= SHORT && !Values.looksLikeTime(text)
                : part instanceof Long || part instanceof Integer || part instanceof Instant || part instanceof Boolean;
    }

    @Override
    public boolean test(Row row) {
        Predicate<Row> fast = compiled;
        return fast != null ? fast.test(row) : interpret(row);
    }

    private boolean interpret(Row row) {
        if (++rows == HOT) {
            compiled = ClauseCompiler.compile(expr, interpreted);
        }
        return Values.isTrue(interpreted.evaluate(row));
    }
}
