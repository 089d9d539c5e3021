package dev.spelunk.fun.internal.calls;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Calls a function a limited number of times, one thread at a time, and then repeats its last result. */
public final class FirstCalls<T extends @Nullable Object, R extends @Nullable Object>
        implements Function<T, @Nullable R> {
    private final Function<? super T, ? extends R> function;
    private @Nullable R last;
    private int left;

    public FirstCalls(int calls, Function<? super T, ? extends R> function) {
        this.function = requireNonNull(function);
        this.left = calls;
    }

    @Override
    public synchronized @Nullable R apply(T argument) {
        if (left > 0) {
            // Counted first, so that a function that calls itself cannot run more often than allowed.
            left--;
            try {
                last = function.apply(argument);
            } catch (RuntimeException | Error failure) {
                left++;
                throw failure;
            }
        }
        return last;
    }
}
