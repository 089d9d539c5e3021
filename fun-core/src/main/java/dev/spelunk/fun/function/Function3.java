package dev.spelunk.fun.function;

import org.jspecify.annotations.Nullable;

/** A function of three arguments. */
@FunctionalInterface
public interface Function3<
        A extends @Nullable Object,
        B extends @Nullable Object,
        C extends @Nullable Object,
        R extends @Nullable Object> {
    /** Calls the function. */
    R apply(A a, B b, C c);
}
