package dev.spelunk.fun.internal.query;

import dev.spelunk.fun.Criterion;
import dev.spelunk.fun.Row;
import dev.spelunk.fun.internal.expr.Evaluator;
import dev.spelunk.fun.internal.expr.Expr;
import dev.spelunk.fun.internal.expr.Lexer;
import dev.spelunk.fun.internal.expr.Parser;
import dev.spelunk.fun.internal.expr.Values;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One call of {@code where}. It starts out interpreted, which costs nothing to set up, and is compiled once it has seen
 * many rows. Short ones are remembered, so that a query that a program makes over and over is parsed and compiled once.
 */
public final class Clause implements Predicate<Row> {
    static final int HOT = 10_000;
    private static final int REMEMBERED = 128;
    private static final int SHORT = 1024;
    private static final Map<List<Object>, Clause> RECENT = new ConcurrentHashMap<>();

    final String text;
    final List<Criterion> conditions;
    final Set<String> fields;
    final List<String> warnings;
    private final @Nullable Supplier<Clause> again;
    private final Expr expr;
    private final Evaluator interpreted;
    // Racy on purpose: at worst two threads each compile it.
    private @Nullable Predicate<Row> compiled;
    private int rows;

    private Clause(String text, @Nullable Object[] arguments, Schema schema) {
        Checks checks = new Checks(schema);
        this.expr = new Parser(new Lexer(text), arguments, checks).whole();
        this.warnings = checks.doubts.warnings();
        this.again = checks.readsTheClock() ? remaking(text, arguments, schema) : null;
        this.text = text.strip();
        this.conditions = Conditions.conjuncts(expr);
        this.fields = Conditions.fields(expr);
        this.interpreted = Evaluator.of(expr);
    }

    private static Supplier<Clause> remaking(String text, @Nullable Object[] arguments, Schema schema) {
        @Nullable Object[] kept = new Object[arguments.length];
        for (int i = 0; i < kept.length; i++) {
            kept[i] = Values.bound(arguments[i]);
        }
        return () -> new Clause(text, kept, schema);
    }

    /** The clause for a run that starts now, which is what {@code now()} means throughout that run. */
    Clause current() {
        return again == null ? this : again.get();
    }

    static Clause of(String text, @Nullable Object[] arguments, Schema schema) {
        List<Object> key = new ArrayList<>();
        key.add(text);
        for (Object argument : arguments) {
            key.add(argument == null ? Void.class : argument);
        }
        for (Object part : key) {
            if (!isWorthKeeping(part)) {
                return new Clause(text, arguments, schema);
            }
        }
        key.add(schema);
        if (RECENT.size() >= REMEMBERED) {
            RECENT.clear();
        }
        return RECENT.computeIfAbsent(key, _ -> new Clause(text, arguments, schema));
    }

    // Small and immutable; and not a local time, whose meaning follows the default zone.
    private static boolean isWorthKeeping(Object part) {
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
