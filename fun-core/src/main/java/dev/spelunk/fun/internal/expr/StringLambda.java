package dev.spelunk.fun.internal.expr;

import dev.spelunk.fun.Fn;
import dev.spelunk.fun.internal.calls.Arguments;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function parsed from {@code |a, b| a + b}. */
public final class StringLambda implements Fn {
    private final String text;
    private final List<String> parameters;
    private final Evaluator body;

    private StringLambda(String text, List<String> parameters, Evaluator body) {
        this.text = text;
        this.parameters = parameters;
        this.body = body;
    }

    public static Fn parse(String text) {
        Parser parser = new Parser(new Lexer(text));
        return new StringLambda(text, parser.parameters(), Evaluator.of(parser.whole()));
    }

    /** A missing argument is null, and an extra one is ignored. */
    @Override
    public @Nullable Object call(@Nullable Object... arguments) {
        @Nullable Object[] given = Arguments.copy(arguments);
        @Nullable Object[] scope = new Object[parameters.size()];
        for (int i = 0; i < Math.min(scope.length, given.length); i++) {
            scope[i] = Values.scalar(given[i]);
        }
        Object result = body.evaluate(scope);
        return result instanceof Number number ? Numbers.of(number) : result;
    }

    @Override
    public String toString() {
        return text;
    }
}
